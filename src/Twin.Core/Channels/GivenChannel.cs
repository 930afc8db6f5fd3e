using System.Numerics;
using Twin.Core.Metasurface;

namespace Twin.Core.Channels;

/// <summary>Rows of the stack that come from outside, whatever the user's place. Only blockage is applied.</summary>
internal abstract class GivenChannel : ILinkChannel
{
    public LargeScale LargeScaleAt(Aperture from, Point3 userM, ulong block) => default;

    public double? MeanGainAt(Aperture from, Point3 userM, ulong block) => null;

    public double Fill(Aperture from, Point3 userM, ulong block, double blockageGain, Span<Complex> row)
    {
        Read(block, row);
        double amplitude = Math.Sqrt(blockageGain);
        foreach (ref Complex value in row)
        {
            value *= amplitude;
        }

        return Downlink.MeanPower(row);
    }

    protected abstract void Read(ulong block, Span<Complex> row);
}
