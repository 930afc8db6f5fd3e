namespace Twin.Core.Channels;

/// <summary>A band around a carrier. It is divided equally, as are its power and its noise.</summary>
internal readonly record struct Band(double WavelengthM, double BandwidthHz = 0, int Subbands = 1)
{
    /// <summary>The subband at the carrier, or with an even number the one just above it.</summary>
    public int Middle => Subbands / 2;

    /// <summary>Of a subband's middle from the carrier.</summary>
    public double OffsetHz(int subband) => (((subband + 0.5) / Subbands) - 0.5) * BandwidthHz;

    /// <summary>A subband's frequency over the carrier's.</summary>
    public double Stretch(int subband) => 1 + (OffsetHz(subband) * WavelengthM / PropagationPath.LightMps);
}
