using Google.Protobuf;
using Twin.Formats;
using Twin.Formats.Traces;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Planning;
using Twin.Scenarios.Rules;

namespace Twin.Scenarios;

/// <summary>
/// Turns a scenario as it was written into one that can be run, or reports all that is wrong with it.
/// </summary>
internal static class ScenarioResolver
{
    /// <summary>Touches no file, and leaves its argument as it is.</summary>
    /// <exception cref="InputException">With every error.</exception>
    public static ResolvedScenario Resolve(Scenario scenario)
    {
        var problems = new Problems();
        ResolvedScenario? resolved = TryResolve(scenario.Clone(), RefuseFile, problems);
        problems.ThrowIfErrors();
        return resolved!;
    }

    /// <summary>Resolves a scenario in place.</summary>
    /// <param name="open">As for <see cref="ScenarioAttachments"/>.</param>
    /// <param name="locate">Likewise.</param>
    /// <returns>Null if <paramref name="problems"/> has errors afterwards.</returns>
    public static ResolvedScenario? TryResolve(
        Scenario scenario, Func<string, Stream> open, Problems problems, Func<string, string?>? locate = null)
    {
        if (!CheckListSizes(scenario, problems))
        {
            return null;
        }

        FieldRules.Check(scenario, "", problems);

        // Paths bring cells and users, without which further errors would only mislead.
        var attachments = new ScenarioAttachments(open, problems, locate);
        if (!attachments.InlinePaths(scenario))
        {
            return null;
        }

        bool isTraced = scenario.Channel?.Model == ChannelModel.Paths;
        if (isTraced)
        {
            TracedCells.Arrange(scenario, problems);
            TracedUsers.FitToGrid(scenario);
        }

        var planner = new SitePlanner(scenario, problems);
        ScenarioDefaults.Fill(scenario);
        if (isTraced)
        {
            TracedUsers.Add(scenario, problems);
        }

        ChannelFile? channels = InlineFiles(scenario, attachments, planner.Frame);
        FillUserCount(scenario, channels);
        CommandRules.CheckMethod(scenario.Optimizer, scenario, "optimizer", problems);

        // Checks that rest on a number out of its range would only echo that error.
        bool hasCells = scenario.Sites is null;
        if (InRange(scenario.Metasurface, scenario.Radio, scenario.Clock, scenario.UserLine))
        {
            StationRules.Check(scenario, problems);
            CheckChannelFile(scenario, channels, problems);
            TrafficRules.Check(scenario, problems);

            // Before the roster, which counts the users around the mast.
            hasCells = planner.Plan(() => attachments.ReadSites(scenario.Sites!, planner.Frame));
            if (hasCells && InRange([.. scenario.Cells]))
            {
                CellRules.Check(scenario, problems);
                PathRules.CheckCells(scenario, problems);
            }
        }

        // So would events that name the cells of sites that are missing.
        var roster = new Roster(scenario, problems);
        if (hasCells)
        {
            new ScriptRules(scenario, roster, problems).Check();
        }

        FillDuration(scenario, channels, problems);
        if (problems.HasErrors)
        {
            return null;
        }

        ScenarioAdvice.Give(new ScenarioModel(scenario, channels), problems);
        Event[] inTimeOrder = [.. scenario.Events.OrderBy(timed => timed.AtS)];
        scenario.Events.Clear();
        scenario.Events.AddRange(inTimeOrder);
        return new ResolvedScenario(scenario, channels, [.. problems.All]);
    }

    private static Stream RefuseFile(string path) =>
        throw new IOException("a scenario given this way cannot name a file; put the file's content in the scenario");

    private static bool InRange(params IMessage[] settings) => settings.All(part => FieldRules.Check(part, "", new()));

    private static bool CheckListSizes(Scenario scenario, Problems problems)
    {
        (string Field, int Count, int Max)[] lists =
        [
            ("users", scenario.Users.Count, ScenarioLimits.Users),
            ("crowds", scenario.Crowds.Count, ScenarioLimits.Users),
            ("cells", scenario.Cells.Count, ScenarioLimits.Cells),
            ("events", scenario.Events.Count, ScenarioLimits.Events),
            ("slices", scenario.Slices.Count, ScenarioLimits.Slices),
            ("expect", scenario.Expect.Count, ScenarioLimits.Expectations),
        ];
        foreach ((string field, int count, int max) in lists.Where(list => list.Count > list.Max))
        {
            problems.Error(field, $"{count} entries are more than the limit of {max}");
        }

        return lists.All(list => list.Count <= list.Max);
    }

    private static ChannelFile? InlineFiles(Scenario scenario, ScenarioAttachments attachments, TraceFrame frame)
    {
        attachments.InlineCalibration(scenario.Hardware, "hardware");
        foreach ((int i, CellSettings cell) in scenario.Cells.Index().Where(cell => cell.Item.Hardware is not null))
        {
            attachments.InlineCalibration(cell.Hardware, $"cells[{i}].hardware");
        }

        if (scenario.Trace is { } trace)
        {
            scenario.Trace = attachments.InlineTrace(trace, frame);
            scenario.Trace.Traffic = trace.Traffic;
        }

        foreach ((Traffic traffic, string field, _) in TrafficModel.Of(scenario))
        {
            attachments.InlinePackets(traffic, $"{field}.packets");
        }

        return attachments.InlineChannels(scenario);
    }

    private static void FillUserCount(Scenario scenario, ChannelFile? channels)
    {
        if (!scenario.UserLine.HasCount)
        {
            bool hasOthers = scenario.Users.Count > 0 || scenario.Crowds.Count > 0 || scenario.Trace is not null;
            scenario.UserLine.Count = hasOthers ? 0 : (uint?)channels?.Users ?? scenario.Radio.Antennas;
        }
    }

    private static void CheckChannelFile(Scenario scenario, ChannelFile? channels, Problems problems)
    {
        if (scenario.Channel.Model == ChannelModel.File && (scenario.Crowds.Count > 0 || scenario.Trace is not null))
        {
            problems.Error(
                scenario.Trace is null ? "crowds" : "trace",
                "a channel file's rows go to user_line and users alone; remove this, or use a modelled channel");
        }
        else if (channels is not null && scenario.UserLine.Count + scenario.Users.Count is var users
            && users != channels.Users)
        {
            problems.Error(
                scenario.Users.Count > 0 ? "users" : "user_line.count",
                $"the channel file has rows for {channels.Users} users, and the scenario has {users}; "
                + "give one user for each row, or none at all");
        }

        if (channels is not null && ScenarioDefaults.AtomsPerLayer(scenario) is var atoms && atoms != channels.Atoms)
        {
            problems.Error(
                "channel",
                $"the file's rows have {channels.Atoms} values, and a layer has {atoms} atoms; "
                + "set metasurface.atoms_x and atoms_y to fit, and order the array [blocks, users, atoms]");
        }
    }

    private static void FillDuration(Scenario scenario, ChannelFile? channels, Problems problems)
    {
        ClockSettings clock = scenario.Clock;
        double blockS = clock.BlockMs / 1000;
        if (channels is not null)
        {
            double fileS = channels.Blocks * clock.BlockMs / 1000;
            if (clock.HasDurationS && (clock.DurationS == 0 || clock.DurationS > fileS + (blockS / 2)))
            {
                problems.Note("clock.duration_s", $"the run ends with the channel file, after {fileS:g9} s");
            }

            clock.DurationS = clock.DurationS > 0 ? Math.Min(clock.DurationS, fileS) : fileS;
        }
        else if (!clock.HasDurationS)
        {
            clock.DurationS = scenario.Trace is { Loop: false } trace ? Math.Max(trace.EndS(), blockS) : 0;
        }
    }
}
