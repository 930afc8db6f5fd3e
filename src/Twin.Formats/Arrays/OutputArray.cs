namespace Twin.Formats.Arrays;

/// <summary>What the numbers of an <see cref="OutputArray"/> are. Each format has a type of its own for each.</summary>
internal enum ElementType
{
    Real,
    Single,

    /// <summary>Two numbers for each element.</summary>
    Complex,
    Whole,
    Short,
    Byte,
    Flag,

    /// <summary>A place in another array. It counts from 0 here, and from 1 in MATLAB.</summary>
    Index,

    /// <summary>A place in <see cref="OutputArray.Texts"/>.</summary>
    Text,
}

/// <summary>An array to write, which need not fit in memory: a series of items of one shape, or one item.</summary>
/// <param name="Count">The length of the series' axis, which is NumPy's first and MATLAB's last. Null for none.</param>
/// <param name="Shape">Of an item, in every format.</param>
/// <param name="Batches">
/// Of whole items, with the last axis fastest, and NaN where a value is absent. It may be enumerated twice, and may
/// reuse its memory.
/// </param>
internal sealed record OutputArray(
    string Name, ElementType Type, long? Count, int[] Shape, IEnumerable<ReadOnlyMemory<double>> Batches)
{
    public IReadOnlyList<string> Texts { get; init; } = [];

    public int Parts => Type == ElementType.Complex ? 2 : 1;

    public int ItemLength => Shape.Aggregate(1, (product, size) => product * size);

    public long Length => (Count ?? 1) * ItemLength;

    public long[] NumpyShape => [.. Count is { } count ? [count] : (long[])[], .. Shape.Select(size => (long)size)];

    /// <summary>With at least two axes: a vector is a column.</summary>
    public long[] MatlabShape => NumpyShape switch
    {
        [] => [1, 1],
        [var only] => [only, 1],
        [var count, .. var item] when Count is not null => [.. item, count],
        var item => item,
    };

    public static OutputArray Of(string name, ElementType type, int[] shape, params double[] values) =>
        new(name, type, null, shape, [values]);

    public static OutputArray Of(string name, string text) => Of(name, ElementType.Text, [], 0) with { Texts = [text] };

    /// <summary>The batches as MATLAB holds them: with an item's first axis fastest, and indices from 1.</summary>
    public IEnumerable<ReadOnlyMemory<double>> MatlabBatches()
    {
        int[] places = [0];
        for (int axis = 0, stride = ItemLength; axis < Shape.Length && stride > 0; axis++)
        {
            int step = stride /= Shape[axis];
            places = [.. Enumerable.Range(0, Shape[axis]).SelectMany(i => places.Select(place => place + (i * step)))];
        }

        double[] ordered = [];
        foreach (ReadOnlyMemory<double> batch in Batches)
        {
            Array.Resize(ref ordered, batch.Length);
            Reorder(batch.Span, places, ordered);
            yield return ordered;
        }
    }

    private void Reorder(ReadOnlySpan<double> batch, int[] places, Span<double> ordered)
    {
        (int parts, bool isIndex) = (Parts, Type == ElementType.Index);
        for (int next = 0; next < batch.Length;)
        {
            ReadOnlySpan<double> item = batch[next..];
            foreach (int place in places)
            {
                for (int part = 0; part < parts; part++)
                {
                    ordered[next++] = isIndex ? item[place] + 1 : item[(place * parts) + part];
                }
            }
        }
    }
}
