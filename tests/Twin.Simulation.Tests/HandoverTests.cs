using Twin.Formats;
using Twin.Protocol;

namespace Twin.Simulation.Tests;

/// <summary>Which cell a user belongs to, and the commands for cells.</summary>
public sealed class HandoverTests
{
    private const string Street = """
        metasurface: {layers: 2, atoms_x: 4, atoms_y: 4}
        optimizer: {sweeps: 3}
        channel: {model: free_space}
        clock: {block_ms: 10}
        cells:
          - {id: a, azimuth_deg: 0, downtilt_deg: 0}
          - {id: b, position: [100, 0], azimuth_deg: 180, downtilt_deg: 0}

        """;

    private const string Car = "users: [{id: car, position: [40, 0, 10], motion: {velocity: {x_mps: 10}}}]\n";
    private const string Standing = "users: [{id: u, position: [45, 0, 10]}]\n";

    [Theory]
    [InlineData(3, 0, 0)]
    [InlineData(3, 0, 500)]
    [InlineData(6, 0, 250)]
    [InlineData(3, 4, 250)]
    public void EventA3FiresWhereFriisSaysAfterTheTimeToTrigger(double hysteresisDb, double offsetDb, int waitMs)
    {
        Simulator twin = Play.Start(Street + Car + $$"""
            handover:
              hysteresis_db: {{hysteresisDb}}
              time_to_trigger_ms: {{waitMs}}
              filter_ms: 0
              measurement_period_ms: 0
            """);
        twin.Send($"{{cell: b, set_cell: {{offset_db: {offsetDb}}}}}");
        Frame frame = twin.Run(350).Single(frame => frame.Handovers.Count > 0);

        // Each stack's last layer is 5 wavelengths before its mast.
        double ratio = Math.Pow(10, (hysteresisDb - offsetDb) / 20), depthM = 0.0535;
        double leadsAtM = depthM + ((100 - (2 * depthM)) * ratio / (1 + ratio));
        Assert.InRange(frame.TimeS - ((leadsAtM - 40) / 10) - (waitMs / 1000.0), 0, 0.0101);
        Assert.Equal(
            new() { User = "car", FromCell = "a", ToCell = "b", Cause = HandoverCause.A3 }, frame.Handovers[0]);
        Assert.Equal("b", frame.Users[0].Cell);
    }

    [Fact]
    public void TheFilterFollowsAStepWithItsTimeConstant()
    {
        Simulator twin = Play.Start(Street + Standing + "handover: {measurement_period_ms: 10, filter_ms: 200}");
        var measured = new StepOptions { Measurements = true };
        CellMeasurement[] before = [.. twin.Run(1, measured)[0].Users[0].Measurements];
        twin.Send("{cell: b, set_power_budget: {power_dbm: 0}}");
        CellMeasurement[] after = [.. twin.Run(21, measured)[^1].Users[0].Measurements];

        Assert.Equal(["a", "b"], after.Select(measurement => measurement.Cell));
        Assert.Equal(20 * Math.Log10(55.0 / 45), before[0].RsrpDbm - before[1].RsrpDbm, 0.01);
        Assert.Equal(10 * (1 - Math.Exp(-1)), before[1].RsrpDbm - after[1].RsrpDbm, 1e-6);
        Assert.Empty(twin.Run(1)[0].Users[0].Measurements);
    }

    [Theory]
    [InlineData(0.2, "", 0)]
    [InlineData(0.2, "cell: a,", 0)]
    [InlineData(0.7, "", 0)]
    [InlineData(0.7, "cell: a,", 1)]
    public void OnlyALongBlockageOfOneSiteMovesAUser(double durationS, string cell, int handovers)
    {
        Simulator twin = Play.Start(Street + Standing + "handover: {filter_ms: 0}");
        twin.Send($"{{{cell} set_blockage: {{id: u, loss_db: 20, duration_s: {durationS}}}}}");
        Assert.Equal(handovers, twin.Run(60).Sum(frame => frame.Handovers.Count));
    }

    [Fact]
    public void AQueueFollowsItsUserThroughTheInterruption()
    {
        Simulator twin = Play.Start(Street + """
            users: [{id: u, position: [45, 0, 10], traffic: {constant: {rate_mbps: 6}}}]
            handover: {interruption_ms: 50}
            events: [{at_s: 0.1, command: {cell: b, hand_over: {id: u}}}]
            """);
        UserFrame[] blocks = [.. twin.Run(30).Select(frame => frame.Users[0])];

        Assert.Equal([10, 11, 12, 13, 14], Enumerable.Range(0, 30).Where(block => blocks[block].Interrupted));
        Assert.All(blocks[10..15], block => Assert.Equal(("b", false), (block.Cell, block.HasAntenna)));
        Assert.Equal(blocks[9].QueueBits + 300_000, blocks[14].QueueBits);
        Assert.Equal(blocks[9].QueueBits, blocks[^1].QueueBits);
        Assert.Equal(1_800_000 - (long)blocks[^1].QueueBits, blocks.Sum(block => (long)block.DeliveredBits));
    }

    [Theory]
    [InlineData(1000, true)]
    [InlineData(100, false)]
    public void AQuickReturnIsAPingPong(int withinMs, bool isPingPong)
    {
        Simulator twin = Play.Start(Street + Standing + $"handover: {{hysteresis_db: 1, ping_pong_ms: {withinMs}}}");
        twin.Send("{cell: b, hand_over: {id: u}}");
        Assert.Equal(
            [("b", HandoverCause.Command, false), ("a", HandoverCause.A3, isPingPong)],
            twin.Run(60).SelectMany(frame => frame.Handovers).Select(move => (move.ToCell, move.Cause, move.PingPong)));
    }

    [Fact]
    public void ASleepingCellGivesUpItsUsersAndWithNoneAwakeTheyAreOutOfCoverage()
    {
        Simulator twin = Play.Start(Street + Standing + "handover: {interruption_ms: 0}");
        (string, bool, bool) After(string command)
        {
            twin.Send(command);
            UserFrame user = twin.Run(2)[^1].Users[0];
            return (user.Cell, user.OutOfCoverage, user.RateBpsHz > 0);
        }

        Assert.Equal(("b", false, true), After("{cell: a, set_cell: {asleep: true}}"));
        Assert.Contains("asleep", Assert.Throws<InputException>(() => After("{cell: a, hand_over: {id: u}}")).Message);
        Assert.Equal(("b", true, false), After("{cell: b, set_cell: {asleep: true}}"));
        Assert.Equal(("a", false, true), After("{cell: a, set_cell: {asleep: false}}"));
    }

    [Fact]
    public void CommandsActOnTheirCellOrOnAll()
    {
        Simulator twin = Play.Start(Street + Standing);
        twin.Send(
            "set_power_budget: {power_dbm: 20}", "{cell: b, set_optimizer: {sweeps: 9}}",
            "{cell: b, set_aim: {azimuth_deg: 90}}", "{cell: b, set_atom_faults: {faults: [{x: 1}]}}",
            "{cell: a, impose: {powers: [{id: u, power_w: 0.05}]}}");
        Assert.Equal(
            [("a", 20, 3u, 0, 0, true), ("b", 20, 9u, 90, 1, false)],
            twin.DescribeSettings().Cells.Select(cell => (cell.Id, (int)cell.PowerDbm, cell.Optimizer.Sweeps,
                (int)cell.AzimuthDeg, cell.Faults.Count, cell.PowersImposed)));
        Assert.Equal(0.05, twin.Run(1)[0].Users[0].PowerW, 1e-12);
    }

    [Theory]
    [InlineData("set_aim: {azimuth_deg: 1}", "commands[0].cell: name a cell; there are 'a', 'b'")]
    [InlineData("{cell: z, set_cell: {offset_db: 1}}", "there is no cell 'z'")]
    [InlineData("{cell: a, set_cell: {}}", "give offset_db, asleep or both")]
    [InlineData("{cell: a, set_weight: {id: u, weight: 2}}", "set_weight concerns no one cell")]
    [InlineData("{cell: b, impose: {powers: [{id: u}]}}", "'u' belongs to the cell 'a'; hand it over first")]
    [InlineData("supply_channel: {id: u}", "a supplied row is one cell's")]
    [InlineData("set_optimizer: {nulls: 2, method: annealed}", "nulls need the method relaxed")]
    public void ACommandThatDoesNotFitIsRefusedByName(string command, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Play.Start(Street + Standing).Send(command)).Message);

    [Theory]
    [InlineData("cells: [{id: a}, {id: a}]", "cells[1].id: 'a' is taken")]
    [InlineData("cells: [{radio: {height_m: 3}}]", "cells[0].radio: position, height_m")]
    [InlineData("cells: [{}, {radio: {carrier_ghz: 28.005}}]", "cells[1].radio: its band overlaps that of cells[0]")]
    [InlineData("cells: [{metasurface: {thickness_wavelengths: 0.1}}]", "cells[0].metasurface.thickness_wavelengths")]
    [InlineData("cells: [{radio: {subbands: 1}}]", "cells[0].radio.subbands: all cells have the same")]
    [InlineData("{cells: [{}, {}], reference: {zero_forcing_antennas: 4}}", "the reference hears no other cell")]
    [InlineData("events: [{command: {hand_over: {id: u0}}}]", "this twin has no cells to choose from")]
    [InlineData("events: [{command: {set_optimizer: {nulls: 1}}}]", "set_optimizer.nulls: there is one cell")]
    public void CellsThatCannotWorkAreRefusedByName(string yaml, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Play.Start(yaml)).Message);
}
