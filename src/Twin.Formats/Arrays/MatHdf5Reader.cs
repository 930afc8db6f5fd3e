using PureHDF;
using Twin.Formats.Files;

namespace Twin.Formats.Arrays;

/// <summary>Lists the variables of a MAT-file of version 7.3, which is HDF5 with the axes in reverse.</summary>
internal static class MatHdf5Reader
{
    public static void List(Stream seekable, ArrayFile file)
    {
        var guard = new Hdf5Guard(seekable);
        guard.Run(() => ListGroup(file.Keep(guard.Open()), "", 0, guard, file));
    }

    private static void ListGroup(IH5Group group, string path, int depth, Hdf5Guard guard, ArrayFile file)
    {
        Hdf5Guard.RefuseLinks(group);

        // Names such as #refs# hold the insides of cells and objects.
        foreach (IH5Object child in group.Children().Where(child => !child.Name.StartsWith('#')))
        {
            (string name, MatClass kind) = (Problems.Join(path, child.Name), ClassOf(child));
            if (child is IH5Group fields && kind == MatClass.Struct && depth < MatFormat.MaxStructDepth)
            {
                ListGroup(fields, name, depth + 1, guard, file);
            }
            else if (child is not IH5Dataset dataset || MatFormat.WhyUnreadable(kind) is not null)
            {
                file.AddUnreadable(name, MatFormat.WhyUnreadable(kind) ?? MatFormat.WhyUnreadable(MatClass.Object)!);
            }
            else if (child.AttributeExists("MATLAB_empty"))
            {
                file.AddUnreadable(name, "this is empty");
            }
            else if (DescrOf(dataset.Type) is not { } descr || dataset.Space.Dimensions.Any(n => n > int.MaxValue))
            {
                file.AddUnreadable(name, "its type cannot be read; convert it with double");
            }
            else
            {
                int[] shape = [.. dataset.Space.Dimensions.Select(size => (int)size).Reverse()];
                var header = new NpyHeader(descr, FortranOrder: true, shape, 0);
                file.Add(name, header, () => NpyArray.Filled(header, data => guard.Run(() =>
                {
                    Hdf5Guard.RefuseLinks(dataset);
                    file.CheckSize(dataset.Layout.Class != H5DataLayoutClass.Chunked ? 0
                        : dataset.Layout.Chunks.Aggregate((double)dataset.Type.Size, (bytes, size) => bytes * size));
                    dataset.Read(data);
                })));
            }
        }
    }

    private static MatClass ClassOf(IH5Object variable)
    {
        if (variable.AttributeExists("MATLAB_sparse") || !variable.AttributeExists("MATLAB_class"))
        {
            return variable.AttributeExists("MATLAB_sparse") ? MatClass.Sparse
                : variable is IH5Dataset { Type.Class: not H5DataTypeClass.Reference } ? MatClass.Double
                : MatClass.Struct;
        }

        IH5Attribute text = variable.Attribute("MATLAB_class");
        string name = text.Type.Size <= 1024 ? text.Read<string>().TrimEnd('\0', ' ') : "";
        return name == "logical" ? MatClass.UInt8
            : Enum.TryParse(name, ignoreCase: true, out MatClass kind) ? kind
            : MatClass.Object;
    }

    private static string? DescrOf(IH5DataType type) => type switch
    {
        { Class: H5DataTypeClass.FloatingPoint, Size: 4 or 8 } => $"<f{type.Size}",
        { Class: H5DataTypeClass.FixedPoint, Size: 1 or 2 or 4 or 8 } =>
            $"<{(type.FixedPoint.IsSigned ? 'i' : 'u')}{type.Size}",
        { Class: H5DataTypeClass.Compound, Size: 8 or 16 }
            when type.Compound.Members is [{ Name: "real" or "r", Offset: 0 }, { Name: "imag" or "i" } imaginary] parts
                && imaginary.Offset == type.Size / 2
                && parts.All(part => DescrOf(part.Type) == $"<f{type.Size / 2}") => $"<c{type.Size}",
        _ => null,
    };
}
