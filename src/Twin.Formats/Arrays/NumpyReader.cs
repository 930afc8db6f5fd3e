using System.IO.Compression;
using System.IO.Hashing;
using Twin.Formats.Files;

namespace Twin.Formats.Arrays;

/// <summary>Lists the arrays of <c>.npy</c> and <c>.npz</c> files.</summary>
internal static class NumpyReader
{
    /// <summary>One array, or the fields of one record, as <see cref="NumpyWriter"/> writes several.</summary>
    public static void ListArray(Stream seekable, ArrayFile file)
    {
        file.CheckSize(seekable.Length);
        byte[] bytes = new byte[seekable.Length];
        seekable.ReadExactly(bytes);
        foreach ((string name, NpyHeader header) in NpyHeader.ParseFields(bytes))
        {
            file.Add(name, header, () => name.Length == 0 ? new NpyArray(bytes)
                : header.DataOffset + header.DataBytes <= bytes.Length
                    ? NpyArray.Filled(header, data => bytes.AsSpan(header.DataOffset, data.Length).CopyTo(data.Span))
                : throw new InvalidDataException("the file was cut short, so copy or save it again"));
        }
    }

    public static void ListArchive(Stream seekable, ArrayFile file)
    {
        ZipArchive zip = file.Keep(ZipArchives.Open(seekable));
        if (zip.IsWorkbook())
        {
            throw new InvalidDataException("this is an Excel workbook; save it as CSV, or arrays with numpy.savez");
        }

        byte[] start = new byte[NpyHeader.LongestHeader + 12];
        foreach (string name in zip.ArrayNames())
        {
            ZipArchiveEntry entry = zip.GetEntry(name + ".npy")!;
            NpyHeader header;
            try
            {
                using Stream packed = entry.Open();
                header = NpyHeader.Parse(start.AsSpan(0, packed.ReadAtLeast(start, start.Length, false)));
            }
            catch (InvalidDataException refused)
            {
                file.AddUnreadable(name, refused.Message);
                continue;
            }

            file.Add(name, header, () => Unpack(entry, file));
        }
    }

    private static NpyArray Unpack(ZipArchiveEntry entry, ArrayFile file)
    {
        file.CheckSize((ulong)entry.Length);
        byte[] bytes = new byte[entry.Length];
        using Stream packed = entry.Open();
        packed.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return Crc32.HashToUInt32(bytes) == entry.Crc32
            ? new NpyArray(bytes)
            : throw new InvalidDataException("its checksum is wrong, so the archive is damaged; copy or save it again");
    }
}
