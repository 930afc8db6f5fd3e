using System.Numerics;
using Twin.Formats;
using Twin.Protocol;

namespace Twin.Simulation.Tests;

/// <summary>A band whose parts have channels of their own.</summary>
public sealed class SubbandTests
{
    private const string Street = """
        preset: street
        channel: {line_of_sight: never, shadowing: false}
        users:
          - {id: a, position: [15, 9], motion: {random_walk: {}}}
          - {id: b, position: [18, -10], motion: {random_walk: {}}}

        """;

    private const string Radio = "position: [0, 0], azimuth_deg: 0, downtilt_deg: 20, power_dbm: 40";

    [Theory]
    [InlineData("relaxed", 2)]
    [InlineData("relaxed", 0)]
    [InlineData("annealed", 2)]
    [InlineData("annealed", 0)]
    [InlineData("refinement", 2)]
    [InlineData("gradient", 0)]
    public void ADesignForTheWholeBandBeatsOneForItsMiddleWhichIsBetterThere(string method, int bits)
    {
        int sweeps = method == "gradient" ? 300 : 40;
        UserFrame[] Run(bool narrowband) => [.. Play.Start(Street + $$"""
            radio: {subbands: 5, bandwidth_mhz: 400, {{Radio}}}
            metasurface: {layers: 4, phase_bits: {{bits}}}
            optimizer: {method: {{method}}, narrowband: {{narrowband}}, sweeps: {{sweeps}}, objective: sum_rate}
            """).Run(5).SelectMany(frame => frame.Users)];
        static double InTheMiddle(UserFrame user) =>
            user.SubbandSinrDb is [_, _, var db, _, _] ? Math.Log2(1 + Math.Pow(10, db / 10)) : 0;
        (UserFrame[] wide, UserFrame[] narrow) = (Run(false), Run(true));

        Assert.True(wide.Sum(user => user.RateBpsHz) > 1.03 * narrow.Sum(user => user.RateBpsHz));
        Assert.True(narrow.Sum(InTheMiddle) > wide.Sum(InTheMiddle));
        Assert.All(narrow, user => Assert.Equal(user.SinrDb, user.PlannedSinrDb));
    }

    [Fact]
    public void TheMiddleOfAnOddNumberOfSubbandsHasTheChannelOfTheCarrier()
    {
        ComplexVector Channel(int subbands) => Play.Start(Street + $"radio: {{subbands: {subbands}, {Radio}}}")
            .Run(1, new() { Channels = true })[0].Users[0].Channel;
        (ComplexVector one, ComplexVector three) = (Channel(1), Channel(3));
        Assert.Equal(one.Real, three.Real.Skip(49).Take(49));
        Assert.NotEqual(one.Real, three.Real.Take(49));
    }

    [Theory]
    [InlineData("{pilots: {power_dbm: 80}}", 0.01)]
    [InlineData("{delay_blocks: 2, prediction: true}", 0.01)]
    public void PilotsAndPredictionFindEverySubbandsChannel(string csi, double maxError)
    {
        UserFrame user = Play.Start(Street + $"radio: {{subbands: 3, {Radio}}}\ncsi: {csi}\noptimizer: {{sweeps: 3}}")
            .Run(40, new() { Channels = true })[^1].Users[0];
        static Complex[][] Rows(ComplexVector row) =>
            [.. row.Real.Zip(row.Imag, (re, im) => new Complex(re, im)).Chunk(49)];
        Assert.Equal(3, Rows(user.Channel).Length);
        Assert.All(Rows(user.Channel).Zip(Rows(user.BelievedChannel)), pair => Assert.InRange(
            pair.First.Zip(pair.Second, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum()
                / pair.First.Sum(a => Math.Pow(a.Magnitude, 2)),
            1e-12, maxError));
    }

    [Fact]
    public void ZeroForcingHasItsOwnBeamsInEachSubband()
    {
        Frame frame = Play.Start(Street + $$"""
            radio: {subbands: 4, noise_dbm: -150, {{Radio}}}
            optimizer: {method: zero_forcing, objective: sum_rate}
            reference: {zero_forcing_antennas: 4}
            """).Run(1)[0];
        Assert.All(frame.Users.SelectMany(user => user.SubbandSinrDb), db => Assert.InRange(db, 50, 110));
        Assert.Equal(frame.ZeroForcingRateBpsHz, frame.SumRateBpsHz, 1e-6);
    }

    [Fact]
    public void LinkAdaptationByEesmMeetsItsTargetWithNoHelpFromTheOuterLoop()
    {
        UserFrame[] sent = [.. Play.Start(Street + """
            radio: {subbands: 8, position: [0, 0], azimuth_deg: 0, downtilt_deg: 20, power_dbm: 30}
            link: {model: nr}
            optimizer: {sweeps: 3}
            """).Run(30).SelectMany(frame => frame.Users).Where(user => user.HasBlockError)];
        Assert.InRange(sent.Length, 40, 60);
        Assert.InRange(sent.Count(user => user.BlockError), 0, 9);
    }

    [Theory]
    [InlineData("radio: {subbands: 2}", "the channel model clarke has no delays")]
    [InlineData("{preset: street, radio: {subbands: 2, carrier_ghz: 0.5, bandwidth_mhz: 600}}", "no wider than")]
    [InlineData("{preset: street, radio: {subbands: 64}, metasurface: {atoms_x: 64, atoms_y: 64}}", "65,536 at most")]
    [InlineData("{preset: street, radio: {subbands: 64}, clock: {block_ms: 0.02}, csi: {pilots: {}}}", "pilots take")]
    public void SubbandsThatCannotWorkAreRefusedByName(string yaml, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Play.Start(yaml)).Message);
}
