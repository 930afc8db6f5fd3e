using Twin.Core;
using Twin.Core.Channels;
using Twin.Scenarios.Model;

namespace Twin.Scenarios.Planning;

/// <summary>
/// A cell's link budget: the median SNR of a perfect beam with one antenna's share of the power. A place is in
/// coverage where that is at least 0 dB, or 1 bit/s/Hz.
/// </summary>
internal sealed class Coverage(ScenarioModel model)
{
    private readonly IChannelModel channel = model.CreateChannelModel(seed: 0);
    private readonly double beamSnr = model.BeamSnr(model.Scenario.Radio.PowerDbm);
    private readonly bool hasPattern = ChannelModels.Of(model.Scenario).IsGeometric;

    public Aperture Aperture { get; } = Aperture.OfStack(model.Geometry, model.Pose, model.WavelengthM);

    /// <summary>How far from the mast's foot a user whom the stack faces is in coverage.</summary>
    /// <returns>Null where channels do not follow from distances.</returns>
    public double? FindReachM()
    {
        Point3 foot = model.AntennaOf(model.Scenario.Radio.Position.ToPoint());
        double near = 0, far = ScenarioLimits.CoordinateM;
        while (far - near > 0.01 + (near / 1000))
        {
            double middle = (near + far) / 2;
            (near, far) = SnrIfFaced(foot + new Point3(middle, 0, 0)) >= 1 ? (middle, far) : (near, middle);
        }

        return channel.ExpectedGain(Aperture, foot) is null ? null : near;
    }

    /// <summary>Every place has a gain, and not only those of the scenario's users.</summary>
    public bool FollowsPlaces => channel.MedianGain(Aperture, default) is not null;

    /// <summary>With the atoms' pattern, which traced paths meet each in its own direction.</summary>
    /// <param name="userId">Of one who may have a traced route.</param>
    public double? MedianGain(Point3 antennaM, string userId = "") => model.Scenario.Channel.Paths is not null
        ? channel.Connect(0, 0, userId).MeanGainAt(Aperture, antennaM, block: 0) ?? 0
        : channel.MedianGain(Aperture, antennaM) * (hasPattern ? Aperture.ElementGainToward(antennaM) : 1);

    public double SnrOf(double gain) => beamSnr * gain;

    public bool Covers(Point3 antennaM) => beamSnr * MedianGain(antennaM) >= 1;

    public double SnrIfFaced(Point3 antennaM) => beamSnr * channel.MedianGain(Aperture, antennaM) ?? 0;
}
