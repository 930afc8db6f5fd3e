using Twin.Formats.Files;

namespace Twin.Formats.Arrays;

/// <summary>An array in a file, whose numbers are read only on demand.</summary>
/// <param name="Name">Empty for a file that is one array. A struct's field is <c>outer.inner</c>.</param>
/// <param name="Read">Gives the array as a <c>.npy</c> file would hold it.</param>
internal sealed record StoredArray(string Name, NpyHeader Header, Func<NpyArray> Read)
{
    public string Title => Name.Length == 0 ? "the array" : Problems.Quote(Name);

    public override string ToString() => $"{Title} {Header.ShapeText}";
}

/// <summary>
/// The arrays of numbers in a <c>.npy</c>, <c>.npz</c>, <c>.mat</c> or JSON file, which is told by its content. Every
/// member throws <see cref="InvalidDataException"/> with a message for the user.
/// </summary>
internal sealed class ArrayFile : IDisposable
{
    private const int MaxListed = 1000;
    private const int MaxNamed = 8;

    private readonly List<StoredArray> arrays = [];
    private readonly OrderedDictionary<string, string> unreadable = [];
    private readonly long fileBytes;
    private readonly long maxBytes;
    private readonly string tooLarge;
    private IDisposable? source;

    private ArrayFile(long fileBytes, long maxBytes, string remedy) => (this.fileBytes, this.maxBytes, tooLarge) =
        (fileBytes, maxBytes, $"it takes more than the limit of {maxBytes >> 20} MiB; {remedy}");

    public IReadOnlyList<StoredArray> Arrays => arrays;

    /// <summary>MATLAB puts a repeated axis last, and drops last axes of length 1 and imaginary parts of 0.</summary>
    public bool IsMatlab { get; private init; }

    /// <param name="seekable">Stays in use until this is disposed of, and is left open.</param>
    /// <param name="maxBytes">Of one array, unpacked.</param>
    /// <param name="remedy">For a larger one.</param>
    public static ArrayFile Open(Stream seekable, long maxBytes, string remedy)
    {
        FileKind? kind = FileKind.Of(seekable);
        var file = new ArrayFile(seekable.Length, maxBytes, remedy) { IsMatlab = kind == FileKind.Matlab };
        try
        {
            if (kind == FileKind.Matlab)
            {
                MatReader.List(seekable, file);
            }
            else if (kind == FileKind.Zip)
            {
                NumpyReader.ListArchive(seekable, file);
            }
            else if (kind == FileKind.Npy)
            {
                NumpyReader.ListArray(seekable, file);
            }
            else if (kind is not null || !JsonArrayReader.TryList(seekable, file))
            {
                throw Unknown(seekable, kind);
            }

            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Leaves the stream at its start.</summary>
    public static bool IsOctaves(Stream seekable)
    {
        Span<byte> head = stackalloc byte[FileKind.HeadBytes];
        seekable.Position = 0;
        seekable.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        seekable.Position = 0;
        return head.StartsWith("# Created by Oct"u8) || head.StartsWith("Octave-1-"u8);
    }

    /// <returns>Null if there is none of that name.</returns>
    public StoredArray? Find(string name) => arrays.Find(array => array.Name == name)
        ?? (unreadable.TryGetValue(name, out string? why) ? throw Named(name, why) : null);

    /// <summary>What the file holds, for one who does not find what is needed.</summary>
    public string DescribeContent() => string.Join("; ", unreadable.Take(MaxNamed)
        .Select(entry => Named(entry.Key, entry.Value).Message)
        .Prepend(arrays.Count == 0 ? "it holds no array of numbers" : $"it holds {List(arrays)}"));

    public static string List(IEnumerable<StoredArray> some) =>
        string.Join(", ", some.Take(MaxNamed)) + (some.Count() > MaxNamed ? " and more" : "");

    public void Dispose() => source?.Dispose();

    /// <summary>For a reader: what must stay open while arrays are read.</summary>
    public T Keep<T>(T open)
        where T : IDisposable => (T)(source = open);

    /// <summary>For a reader: an array that it found.</summary>
    public void Add(string name, NpyHeader header, Func<NpyArray> read)
    {
        CheckCount();
        arrays.Add(new StoredArray(name, header, () =>
        {
            try
            {
                CheckSize(header.DataBytes);
                return read();
            }
            catch (InvalidDataException refused)
            {
                throw Named(name, refused.Message, refused);
            }
        }));
    }

    /// <summary>For a reader: something else that it found.</summary>
    /// <param name="why">It cannot be read, and the remedy.</param>
    public void AddUnreadable(string name, string why)
    {
        CheckCount();
        unreadable[name] = why;
    }

    /// <summary>For a reader, before it takes this much memory.</summary>
    public void CheckSize(double bytes)
    {
        if (bytes > maxBytes || !GunzipStream.MayGrow(fileBytes, bytes))
        {
            throw new InvalidDataException(bytes > maxBytes ? tooLarge : GunzipStream.GrowsTooMuch);
        }
    }

    private static InvalidDataException Named(string name, string why, Exception? cause = null) =>
        new(name.Length == 0 ? why : $"{Problems.Quote(name)}: {why}", cause);

    private static InvalidDataException Unknown(Stream seekable, FileKind? kind) => new(IsOctaves(seekable)
        ? "this is in Octave's own format; save it with the option -v7"
        : $"this is {kind?.Name ?? "not a NumPy .npy or .npz file, a MAT-file of version 5 or later, or JSON"}; "
            + "write it with numpy.save, or with save -v7 in MATLAB or Octave");

    private void CheckCount()
    {
        if (arrays.Count + unreadable.Count == MaxListed)
        {
            throw new InvalidDataException($"it has more than {MaxListed:N0} variables; save only those needed");
        }
    }
}
