using Twin.Formats;
using Twin.Protocol;

namespace Twin.Simulation.Tests;

/// <summary>Several cells that hear each other.</summary>
public sealed class InterferenceTests
{
    private const string Small = "metasurface: {layers: 3, atoms_x: 5, atoms_y: 4}\nchannel: {model: free_space}\n";

    private const string Three = Small + """
        cells:
          - {id: a, position: [0, 0], azimuth_deg: 20}
          - {id: b, position: [60, 5], azimuth_deg: 170, height_m: 6, metasurface: {atoms_x: 6, layers: 4}}
          - {id: c, position: [30, 50], azimuth_deg: 270, downtilt_deg: 25, radio: {power_dbm: 14}}
        crowds: [{count: 10, area: {center: [30, 20], radius_m: 25}, motion: {random_walk: {}}}]

        """;

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 3)]
    [InlineData(4, 2)]
    public void SinrsAreThoseOfGeometryWithEveryCellsBeams(int subbands, int nulls)
    {
        Simulator twin = Play.Start(
            Three + $"radio: {{subbands: {subbands}, bandwidth_mhz: 2000}}\noptimizer: {{nulls: {nulls}}}");
        var oracle = new FreeSpaceOracle(twin.Scenario.Scenario);
        int compared = 0;
        foreach (Frame frame in twin.Run(4))
        {
            foreach (UserFrame user in frame.Users.Where(user => user.SinrDb > -20 && user.HasSinrDb))
            {
                double[] sinrs = [.. Enumerable.Range(0, subbands).Select(band => oracle.Sinr(frame, user, band))];
                Assert.Equal(sinrs.Average(sinr => Math.Log2(1 + sinr)), user.RateBpsHz, 0.002);
                Assert.Equal(Math.Log2(1 + Math.Pow(10, user.SinrDb / 10)), user.RateBpsHz, 1e-9);
                Assert.Equal(subbands > 1 ? subbands : 0, user.SubbandSinrDb.Count);
                Assert.All(user.SubbandSinrDb, (db, band) => Assert.Equal(10 * Math.Log10(sinrs[band]), db, 0.02));
                compared++;
            }

            Assert.Equal(frame.Users.Sum(user => user.RateBpsHz), frame.SumRateBpsHz, 1e-9);
            Assert.Equal(frame.Cells.Sum(cell => cell.SumRateBpsHz), frame.SumRateBpsHz, 1e-9);
            Assert.Equal(frame.Cells[0].Configuration, frame.Configuration);
        }

        Assert.InRange(compared, 16, 40);
    }

    [Fact]
    public void CellsPastTheEighthAndPastTheMeasuredOnesCountByTheirMeanPower()
    {
        // Cells that face down, each on a user of its own, all reach the first user alike from 1 km away.
        double InterferenceMw(int others)
        {
            string Place(int i) => i == 0 ? "[0, 0]" : $"[{1000 * Math.Cos(i)}, {1000 * Math.Sin(i)}]";
            string List(Func<int, string> entry) => string.Join(", ", Enumerable.Range(0, others + 1).Select(entry));
            Simulator twin = Play.Start($$"""
                radio: {antennas: 1}
                metasurface: {layers: 1, atoms_x: 1, atoms_y: 1, thickness_wavelengths: 1}
                channel: {model: free_space}
                cells: [{{List(i => $"{{position: {Place(i)}}}")}}]
                users: [{{List(i => $"{{id: u{i}, position: {Place(i)}}}")}}]
                """);
            return Math.Pow(10, twin.Run(1)[0].Users[0].InterferenceDbm / 10);
        }

        // One atom has no beam, so its mean power is its exact one.
        double one = InterferenceMw(1);
        Assert.All([8, 20, 90], others => Assert.Equal(others, InterferenceMw(others) / one, 1e-3));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(3, 3)]
    public void AStationPlansWithInterferenceOnlyOnceItHasBeenReported(int delay, int firstAware)
    {
        Frame[] frames = Play.Start(Small + $$"""
            csi: {delay_blocks: {{delay}}}
            cells: [{id: a, azimuth_deg: 0}, {id: b, position: [40, 0], azimuth_deg: 180}]
            users: [{id: u, position: [18, 0]}, {id: v, position: [22, 0]}]
            """).Run(firstAware + 1);
        double OverestimateDb(Frame frame) => frame.Users[0].PlannedSinrDb - frame.Users[0].SinrDb;
        Assert.All(frames[..firstAware], frame => Assert.InRange(OverestimateDb(frame), 15, 80));
        Assert.InRange(OverestimateDb(frames[firstAware]), -5, 5);
    }

    [Fact]
    public void CellsInOtherBandsDoNotInterfere()
    {
        Frame frame = Play.Start(Small + """
            cells: [{azimuth_deg: 0}, {position: [40, 0], azimuth_deg: 180, radio: {carrier_ghz: 28.01}}]
            users: [{id: u, position: [15, 0]}, {id: v, position: [25, 0]}]
            """).Run(1)[0];
        Assert.Equal(["c0", "c1"], frame.Users.Select(user => user.Cell));
        Assert.All(
            frame.Users, user => Assert.Equal((false, user.SinrDb), (user.HasInterferenceDbm, user.PlannedSinrDb)));
    }

    [Fact]
    public void NullsSpareANeighboursUserAndItsCellSaysSo()
    {
        Frame Last(int nulls) => Play.Start($$"""
            channel: {model: free_space}
            optimizer: {nulls: {{nulls}}}
            cells: [{id: a, azimuth_deg: 0}, {id: b, position: [60, 0], azimuth_deg: 180}]
            users: [{id: u, position: [25, 6]}, {id: v, position: [35, -6]}]
            """).Run(10)[^1];
        (Frame alone, Frame together) = (Last(0), Last(1));

        Assert.Equal([["v"], ["u"]], together.Cells.Select(cell => cell.ProtectedUsers.ToArray()));
        Assert.All(alone.Cells, cell => Assert.Empty(cell.ProtectedUsers));
        Assert.All(["u", "v"], id => Assert.InRange(together.User(id).SinrDb - alone.User(id).SinrDb, 8, 60));
    }

    [Fact]
    public void AListOfOneCellGivesTheSameResultsAsNone()
    {
        const string Yaml = "hardware: {gain_error_db: 1}\ncrowds: [{count: 6, motion: {random_walk: {}}}]\n";
        static IEnumerable<double> Rates(string yaml) =>
            Play.Start(yaml).Run(5).SelectMany(frame => frame.Users).Select(user => user.RateBpsHz);
        Assert.Equal(Rates(Yaml), Rates(Yaml + "cells: [{}]"));
    }

    [Fact]
    public void ACellWithNoUsersIsSilentAndAbsent()
    {
        Simulator twin = Play.Start(Small + "cells: [{id: a}, {id: b, position: [500, 0]}]\nusers: [{id: u}]");
        Frame frame = twin.Run(1)[0];
        Assert.Equal(("a", false), (frame.Cells.Single().Id, frame.Users[0].HasInterferenceDbm));
        Assert.False(twin.FindCell("b").IsSwitchedOn);
    }

    [Fact]
    public void EvaluateHearsTheOtherCellsAndChangesNothing()
    {
        const string Standing = Small + """
            cells: [{id: a, azimuth_deg: 0}, {id: b, position: [40, 0], azimuth_deg: 180}]
            users: [{id: u, position: [15, 3]}, {id: v, position: [25, 0]}]
            """;
        Simulator twin = Play.Start(Standing), untouched = Play.Start(Standing);
        UserFrame last = twin.Run(3)[^1].User("v");
        UserFrame tried = Simulator.Restore(twin.Scenario, twin.Save()).Evaluate(new() { Cell = "b" }).Users.Single();

        Assert.Equal(last.SinrDb, tried.SinrDb, 1e-3);
        Assert.Equal(tried, twin.Evaluate(new() { Cell = "b" }).Users.Single());
        Assert.Equal(untouched.Run(6)[3..], twin.Run(3));
        Assert.Contains("cell: name a cell", Assert.Throws<InputException>(() => twin.Evaluate(new())).Message);
    }

    [Fact]
    public void FairnessLeavesNoWeakUserWithoutPowerForLong()
    {
        Frame[] frames = Play.Start("""
            preset: street
            radio: {azimuth_deg: 0, downtilt_deg: 10, position: [0, 0], subbands: 1}
            channel: {model: free_space}
            users: [{id: a, position: [15, 8]}, {id: b, position: [15, -8]}, {id: far, position: [12000, 0]}]
            """).Run(800);
        Assert.InRange(frames[700..].Average(frame => frame.User("far").RateBpsHz), 0.05, 2);
    }
}
