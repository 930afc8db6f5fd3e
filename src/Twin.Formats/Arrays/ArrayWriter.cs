namespace Twin.Formats.Arrays;

/// <summary>Writes named arrays in the format that a file's extension names.</summary>
internal static class ArrayWriter
{
    /// <param name="seekable">Readable too, and left open.</param>
    /// <param name="extension">.mat, .npz, .npy or .json.</param>
    /// <param name="asHdf5">Makes a MAT-file of version 7.3, as a variable that version 7 cannot hold does.</param>
    /// <returns>Whether that is what was written.</returns>
    public static bool Write(Stream seekable, string extension, IReadOnlyList<OutputArray> arrays, bool asHdf5 = false)
    {
        asHdf5 = extension == ".mat" && (asHdf5 || !arrays.All(MatWriter.Fits));
        Action<Stream, IReadOnlyList<OutputArray>> write = extension switch
        {
            ".mat" => asHdf5 ? MatHdf5Writer.Write : MatWriter.Write,
            ".npz" => NumpyWriter.WriteArchive,
            ".npy" => NumpyWriter.WriteRecord,
            _ => JsonArrayWriter.Write,
        };
        write(seekable, arrays);
        return asHdf5;
    }
}
