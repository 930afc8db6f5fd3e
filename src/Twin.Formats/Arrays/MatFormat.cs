using System.Text;

namespace Twin.Formats.Arrays;

/// <summary>The type of a data element: table 1-1 of MathWorks' "MAT-File Format".</summary>
internal enum MatType
{
    Int8 = 1,
    UInt8 = 2,
    Int16 = 3,
    UInt16 = 4,
    Int32 = 5,
    UInt32 = 6,
    Single = 7,
    Double = 9,
    Int64 = 12,
    UInt64 = 13,
    Matrix = 14,
    Compressed = 15,
    Utf16 = 17,
    Utf32 = 18,
}

/// <summary>The class of a variable: table 1-3. Its name in lower case is MATLAB's.</summary>
internal enum MatClass
{
    Cell = 1,
    Struct,
    Object,
    Char,
    Sparse,
    Double,
    Single,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
}

/// <summary>What the readers and writers of MAT-files share.</summary>
internal static class MatFormat
{
    public const int HeaderBytes = 128;
    public const int ComplexFlag = 0x800, LogicalFlag = 0x200;
    public const int MaxStructDepth = 4;

    public static byte[] Header(bool isHdf5) =>
    [
        .. Encoding.ASCII.GetBytes(
            (isHdf5 ? "MATLAB 7.3 MAT-file, by Twin, HDF5 schema 1.00 ." : "MATLAB 5.0 MAT-file, by Twin")
            .PadRight(116)),
        .. new byte[8], 0, isHdf5 ? (byte)2 : (byte)1, (byte)'I', (byte)'M',
    ];

    /// <returns>Null for a class of plain numbers.</returns>
    public static string? WhyUnreadable(MatClass kind) => kind switch
    {
        >= MatClass.Double and <= MatClass.UInt64 => null,
        MatClass.Cell => "this is a cell array; join its matrices, as with cat(3, H{:})",
        MatClass.Struct => "this is an array of structs, or nested too deeply; save the matrix by itself",
        MatClass.Char => "this is text",
        MatClass.Sparse => "this is a sparse matrix; convert it with full",
        _ => "this is an object; convert it to a plain matrix, as with double, gather or table2array",
    };

    public static InvalidDataException Damaged(Exception? cause = null) =>
        new("this MAT-file is damaged or cut short; copy or save it again", cause);
}
