using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Simulation.Statistics;

namespace Twin.Simulation.Tests;

public sealed class NetworkKpiTests
{
    private const string Blockage =
        "events: [{at_s: 0.7, command: {set_blockage: {id: u0, loss_db: 150, duration_s: 0.25}}}]\n";

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void KpisAgreeWithPlainSumsOverTheFrames(bool hasTraffic)
    {
        Frame[] all = Play.Start((hasTraffic ? ThreeCells.WithTraffic : ThreeCells.WithoutTraffic) + Blockage).Run(200);
        var tally = new FrameTally(0.01, keepsValues: false);
        Array.ForEach(all[..50], tally.Add);
        tally.Take();
        Frame[] frames = all[50..];
        Array.ForEach(frames, tally.Add);

        WindowStatistics window = tally.Take();

        Assert.Equal(["a", "b", "c"], window.Cells.Select(cell => cell.Id).Order());
        Assert.InRange(window.Kpis.PingPongs, 1ul, window.Kpis.Handovers - 1);
        Assert.Equal(0.25, window.Of("u0").OutOfCoverageS, 1e-9);
        Assert.Equal(frames[^1].Users.Select(user => user.Cell), window.Users.Select(user => user.Cell));
        double cellBlocks = frames.Sum(frame => frame.Users.DistinctBy(user => user.Cell).Count());
        AssertKpis(window.Kpis, _ => true, _ => true, cellBlocks);
        AssertKpis(window.Of("u0"), user => user.Id == "u0", handover => handover.User == "u0", frames.Length);
        foreach (SliceStatistics slice in window.Slices)
        {
            AssertKpis(slice.Kpis, user => user.Id != "far", handover => handover.User != "far", cellBlocks);
        }

        foreach (CellStatistics cell in window.Cells)
        {
            UserFrame[] parts = [.. frames.SelectMany(frame => frame.Users).Where(user => user.Cell == cell.Id)];
            Assert.Equal(parts.Length / 150.0, cell.MeanUsers, 1e-9);
            Assert.Equal(parts.Sum(part => part.RateBpsHz) / 150, cell.MeanSumRateBpsHz, 1e-9);
            Assert.Equal(parts.Sum(part => part.ThroughputBps) / 150, cell.MeanThroughputBps, 1e-3);
            AssertKpis(cell.Kpis, user => user.Cell == cell.Id, handover => handover.FromCell == cell.Id, 150);
        }

        void AssertKpis(Kpis kpis, Func<UserFrame, bool> counts, Func<HandoverEvent, bool> moves, double shares)
        {
            UserFrame[] parts = [.. frames.SelectMany(frame => frame.Users).Where(counts)];
            HandoverEvent[] handovers = [.. frames.SelectMany(frame => frame.Handovers).Where(moves)];
            Assert.Equal(handovers.Length, kpis.Read("handovers"));
            Assert.Equal(handovers.Count(handover => handover.PingPong), kpis.Read("ping_pongs"));
            Assert.Equal(0.01 * parts.Count(part => part.OutOfCoverage), kpis.Read("out_of_coverage_s"));
            Assert.Equal(hasTraffic, KpiNames.Fields.Count(kpi => kpis.Read(kpi.Name) is not null) > 3);
            Assert.Equal(parts.Sum(part => (double)part.DeliveredBits), kpis.DeliveredBits);
            Assert.Equal(frames[^1].Users.Where(counts).Sum(part => (double)part.QueueBits), kpis.QueueBits);
            Assert.Equal(parts.Sum(part => part.PowerShare) / shares, kpis.PowerShare, 1e-9);
            double prbs = frames.Sum(frame => frame.Users.Where(counts).GroupBy(user => user.Cell)
                .Sum(cell => cell.Max(user => user.PrbUsage)));
            Assert.Equal(prbs / shares, kpis.PrbUsage, 1e-9);
            Assert.InRange(Math.Max(kpis.PrbUsage, kpis.PowerShare), hasTraffic ? 0.01 : 0, 1 + 1e-9);
        }
    }

    [Fact]
    public void OneCellWithTracedPathsHasItsTimeOutOfCoverageAndNoOtherKpi()
    {
        string table = Convert.ToBase64String(
            "time_s,id,delay_s,gain_db,phase_rad,azimuth_deg,zenith_deg\n0,a,1e-7,-70,0,0,100\n0,b,,,,,\n"u8);
        Simulator simulation = Play.Start($$"""
            channel: {model: paths, content: '{{table}}'}
            optimizer: {sweeps: 2}
            expect: [{kpi: out_of_coverage_s, user: a, max: 0}, {kpi: out_of_coverage_s, min: 0.0099, max: 0.0101}]
            """);
        ExpectationTally[] expectations = ExpectationTally.For(simulation.Scenario.Scenario);
        var tally = FrameTally.For(simulation.Scenario.Scenario);
        foreach (Frame frame in simulation.Run(10))
        {
            tally.Add(frame);
            Array.ForEach(expectations, expectation => expectation.Add(frame));
        }

        Assert.Equal(new Kpis { NoTraffic = true, OutOfCoverageS = 10 * 0.001 }, tally.Take().Of("b"));
        Assert.All(expectations, expectation => Assert.True(expectation.Judge().Holds));
    }

    [Fact]
    public void ABlockHasTheWorkOfAllCellsAndIsCutShortOrHeldIfAnyWas()
    {
        static Frame Block(params SolveOutcome[] outcomes)
        {
            SolverReport[] solves =
                [.. outcomes.Select(end => new SolverReport { Outcome = end, Sweeps = 3, SolveTimeUs = 7 })];
            return new()
            {
                Solver = solves[0],
                Cells = { solves.Select((solve, i) => new CellFrame { Id = $"{i}", Solver = solve }) },
            };
        }

        Frame[] frames =
        [
            Block(SolveOutcome.Complete, SolveOutcome.CutShort, SolveOutcome.CutShort),
            Block(SolveOutcome.CutShort, SolveOutcome.Held),
            Block(SolveOutcome.Complete),
        ];
        var tally = new FrameTally(1, keepsValues: false);
        Array.ForEach(frames, tally.Add);

        WindowStatistics run = tally.Take();

        Assert.Equal((2u, 1u, 6.0, 14.0), (run.CutShortBlocks, run.HeldBlocks, run.MeanSweeps, run.SolveTimeUs.Mean));
        Assert.Equal(new BlockSolves(21, 9, IsCutShort: true, IsHeld: false), BlockSolves.Of(frames[0]));
    }

    [Theory]
    [InlineData("kpi: handovers, user: far, min: 2, max: 2", "'far': handovers 2 ")]
    [InlineData("kpi: ping_pongs, user: far, min: 1, max: 1", "'far': ping_pongs 1 ")]
    [InlineData("kpi: handovers, cell: c, min: 1, max: 1", "the cell 'c': handovers 1 ")]
    [InlineData("kpi: handovers, cell: idle, to_s: 0.1, max: 0", "handovers 0 ")]
    [InlineData("kpi: out_of_coverage_s, to_s: 0.1, max: 0", "everybody from 0 to 0.1 s: out_of_coverage_s 0 ")]
    public void AnExpectationNeedsNoTrafficToBoundHandovers(string keys, string text)
    {
        Simulator simulation = Play.Start(ThreeCells.WithoutTraffic + $$$"""
            events: [{at_s: 0.2, command: {cell: idle, hand_over: {id: far} }}]
            expect: [{ {{{keys}}} }]
            """);
        ExpectationTally tally = Assert.Single(ExpectationTally.For(simulation.Scenario.Scenario));
        Array.ForEach(simulation.Run(40), tally.Add);

        Verdict verdict = tally.Judge();

        Assert.Contains(text, verdict.Text);
        Assert.True(verdict.Holds);
    }

    [Theory]
    [InlineData(true, "kpi: dropped_bits, max: 0", "expect[0].kpi", "no traffic")]
    [InlineData(true, "kpi: no_traffic, max: 0", "expect[0].kpi", "is no KPI")]
    [InlineData(true, "kpi: handovers, cell: d, max: 0", "expect[0].cell", "no cell 'd'")]
    [InlineData(true, "kpi: handovers, cell: a, user: far, max: 0", "expect[0].cell", "only one")]
    [InlineData(true, "cell: a, max_outage: 0", "expect[0]", "goes with kpi")]
    [InlineData(false, "kpi: handovers, max: 0", "expect[0].kpi", "no cells")]
    [InlineData(false, "kpi: out_of_coverage_s, max: 0", "expect[0].kpi", "no cells")]
    public void AnExpectationOfWhatIsNotMeasuredIsRefused(bool hasCells, string keys, string field, string text)
    {
        string yaml = (hasCells ? ThreeCells.WithoutTraffic : "") + $"expect: [{{{keys}}}]";

        Problem problem = Assert.Single(Assert.Throws<InputException>(() => Play.Start(yaml)).Errors);

        Assert.Equal(field, problem.Field);
        Assert.Contains(text, problem.Message);
    }
}
