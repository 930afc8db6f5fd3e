using Google.Protobuf;
using Google.Protobuf.Reflection;
using Twin.Core.Numerics;
using Twin.Formats;
using Twin.Protocol;
using Twin.Scenarios.Model;
using Twin.Scenarios.Yaml;
using static Twin.Formats.Problems;
using static Twin.Scenarios.Rules.FieldRules;

namespace Twin.Scenarios.Rules;

/// <summary>Every check of a command that needs no live state. Events and controllers share them.</summary>
internal static class CommandRules
{
    public const string NoNeighbours =
        "there is one cell, so it has no neighbour's users to spare; give cells or sites";

    /// <returns>
    /// A copy with its defaults filled in. <c>set_optimizer</c> and <c>set_scheduler</c> stay partial, and
    /// <c>move_user.position</c> may stay absent.
    /// </returns>
    public static Command Resolve(Command command, ScenarioModel model, string field, Problems problems)
    {
        FieldRules.Check(command, field, problems);
        Command copy = command.Clone();
        FillAndCheck(copy, model, field, problems);
        return copy;
    }

    /// <summary>The users that a command needs to exist, each with the path of its id within the command.</summary>
    public static IEnumerable<(string Id, string Field)> UsersNamedBy(Command command) => command switch
    {
        { AddUser: not null } or { KindCase: Command.KindOneofCase.None } => [],
        { Impose: { } impose } => impose.Powers.Select((power, i) => (power.Id, $"impose.powers[{i}].id")),
        _ when KindOf(command).MessageType.FindFieldByName("id") is { } id =>
            [((string)id.Accessor.GetValue(BodyOf(command)), $"{KindOf(command).Name}.id")],
        _ => [],
    };

    public static FieldDescriptor KindOf(Command command) => Command.Descriptor.Fields[(int)command.KindCase];

    public static IMessage BodyOf(Command command) => (IMessage)KindOf(command).Accessor.GetValue(command);

    public static void CheckConfiguration(
        Configuration configuration, Scenario resolved, string field, Problems problems)
    {
        FieldRules.Check(configuration, field, problems);
        CheckShape(configuration, resolved, field, problems);
    }

    /// <summary>Checks that powers name different users and antennas. The budget is live state.</summary>
    public static void CheckPowers(IList<UserPower> powers, Scenario resolved, string field, Problems problems)
    {
        uint antennas = resolved.Radio.Antennas;
        if (powers.Count > antennas)
        {
            problems.Error(field, $"{antennas} antennas cannot serve {powers.Count} users; give at most one for each");
            return;
        }

        foreach ((int i, UserPower power) in powers.Index())
        {
            if (powers.Take(i).Any(earlier => earlier.Id == power.Id))
            {
                problems.Error($"{field}[{i}].id", $"{Problems.Quote(power.Id)} is listed twice; give each user once");
            }

            if (power.HasAntenna && power.Antenna >= antennas)
            {
                problems.Error($"{field}[{i}].antenna", $"must be from 0 to {antennas - 1}, not {power.Antenna}");
            }
            else if (power.HasAntenna
                && powers.Take(i).Any(earlier => earlier.HasAntenna && earlier.Antenna == power.Antenna))
            {
                problems.Error(
                    $"{field}[{i}].antenna", $"antenna {power.Antenna} is given twice; each serves one user");
            }
        }
    }

    public static void CheckBudget(IEnumerable<UserPower> powers, double budgetDbm, string field, Problems problems)
    {
        double totalW = powers.Sum(power => power.PowerW), budgetW = Decibels.DbmToWatts(budgetDbm);
        if (totalW > budgetW * (1 + 1e-6))
        {
            problems.Error(field, $"they add up to {totalW:g6} W; keep within the budget of {budgetW:g6} W");
        }
    }

    /// <summary>What <see cref="Resolve"/> does, in place, for a command whose ranges are checked already.</summary>
    public static void FillAndCheck(Command command, ScenarioModel model, string field, Problems problems)
    {
        foreach ((string id, string idField) in UsersNamedBy(command))
        {
            CheckId(id, Join(field, idField), problems);
        }

        if (command.SetOptimizer is { Nulls: > 0 } && model.Cells.Count == 1)
        {
            problems.Error(Join(field, "set_optimizer.nulls"), NoNeighbours);
        }

        var found = new Problems();
        Scenario[] cells = [.. CommandScope.CellsOf(command, model, field, found).Select(i => model.Cells[i].Scenario)];
        if (found.HasErrors)
        {
            found.AddTo(problems);
            return;
        }

        // Of what commands for every cell depend on, only the stack differs from cell to cell.
        foreach (Scenario cell in cells.DistinctBy(cell => cell.Metasurface.PhaseBits).DefaultIfEmpty(model.Scenario))
        {
            FillAndCheck(command, cell, field, problems);
        }
    }

    /// <param name="resolved">As the command's cell has it, if it has one.</param>
    private static void FillAndCheck(Command command, Scenario resolved, string field, Problems problems)
    {
        string path = Join(field, Spelling.ShortName(command.KindCase));
        switch (command)
        {
            case { AddUser: { } user }:
                ScenarioDefaults.Fill(user);
                CheckId(user.Id, $"{path}.id", problems);
                MotionRules.CheckForUser(user.Motion, $"{path}.motion", problems);
                if (resolved.Channel.Model == ChannelModel.File)
                {
                    problems.Error(path, "the channel file has no row for a new user; use a modelled channel");
                }

                TrafficRules.FillAndCheck(user.Traffic ?? new(), resolved, $"{path}.traffic", problems);
                break;
            case { SetTraffic: { } change } when change.Traffic is null || change.Traffic.CalculateSize() == 0:
                problems.Error($"{path}.traffic", "give a source, or a key to change");
                break;
            case { SetTraffic.Traffic: { } traffic }:
                TrafficRules.FillAndCheck(traffic, resolved, $"{path}.traffic", problems, isChange: true);
                break;
            case { Enqueue.SizeBytes.Count: 0 or > ScenarioLimits.PacketsPerBlock }:
                problems.Error($"{path}.size_bytes", $"give from 1 to {ScenarioLimits.PacketsPerBlock} sizes");
                break;
            case { SetSlice: { } slice }:
                TrafficRules.CheckName(slice.Name, $"{path}.name", problems);
                break;
            case { MoveUser.Id: var id } when resolved.Channel.Paths?.Receivers
                .Any(route => route.Id == id && route.XM.Count == 0) == true:
                problems.Error(path, "its paths have no positions, so its place changes nothing; add x_m, y_m and z_m");
                break;
            case { MoveUser: { } move }:
                move.Motion = ScenarioDefaults.UserMotion(move.Motion);
                MotionRules.CheckForUser(move.Motion, $"{path}.motion", problems);
                break;
            case { SetWeight.HasWeight: false }:
                problems.Error($"{path}.weight", "give the new weight");
                break;
            case { SetPowerBudget.HasPowerDbm: false }:
                problems.Error($"{path}.power_dbm", "give the new budget");
                break;
            case { SetAim: { HasAzimuthDeg: false, HasDowntiltDeg: false } }:
                problems.Error(path, "give azimuth_deg, downtilt_deg or both");
                break;
            case { SetAim: not null } when !ChannelModels.HasDirections(resolved):
                problems.Error(path, ChannelModels.HasNoDirections(resolved));
                break;
            case { SetOptimizer: { } optimizer }:
                ScenarioDefaults.ClearUnspecified(optimizer);
                CheckMethod(optimizer, resolved, path, problems);
                break;
            case { SetScheduler: { } scheduler }:
                ScenarioDefaults.ClearUnspecified(scheduler);
                break;
            case { SetCell: { HasOffsetDb: false, HasAsleep: false } }:
                problems.Error(path, "give offset_db, asleep or both");
                break;
            case { SupplyChannel: not null } when resolved.Cells.Count > 1:
                problems.Error(path, "a supplied row is one cell's, and says nothing of the others; use one cell");
                break;
            case { SupplyChannel.Channel: { } row }:
                CheckRow(row, resolved, $"{path}.channel", problems);
                break;
            case { Impose: { Configuration: null, Powers.Count: 0 } }:
                problems.Error(path, "give a configuration, powers or both");
                break;
            case { Impose: { } impose }:
                CheckPowers(impose.Powers, resolved, $"{path}.powers", problems);
                if (impose.Configuration is { } configuration)
                {
                    CheckShape(configuration, resolved, $"{path}.configuration", problems);
                }

                break;
            case { Release: { Phases: false, Powers: false } release }:
                release.Phases = release.Powers = true;
                break;
            case { SetAtomFaults.Faults: { } faults }:
                ScenarioDefaults.Fill(faults);
                StationRules.CheckFaults(faults, resolved, $"{path}.faults", problems);
                break;
            case { SetCalibration: { } calibration }:
                ScenarioDefaults.Fill(calibration);
                CalibrationRules.Check(calibration, resolved, path, problems);
                break;
            case { KindCase: Command.KindOneofCase.None }:
                IEnumerable<string> kinds = Command.Descriptor.Oneofs[0].Fields.Select(kind => kind.Name);
                problems.Error(field, $"the command is empty; give one of {string.Join(", ", kinds)}");
                break;
        }
    }

    /// <summary>Checks those of the settings that are given against the scenario, and against each other.</summary>
    public static void CheckMethod(OptimizerSettings settings, Scenario resolved, string field, Problems problems)
    {
        bool continuous = resolved.Metasurface.PhaseBits == 0;
        string? methodFault = settings.Method switch
        {
            Method.Refinement when continuous =>
                "refinement needs discrete phases; use gradient, the paper's method for continuous ones",
            Method.ZeroForcing when resolved.Channel.Model == ChannelModel.File =>
                "zero_forcing has no metasurface, so a channel file does not apply to it; use a modelled channel",
            Method.ZeroForcing when resolved.Csi.Pilots is not null =>
                "zero_forcing has no metasurface for pilots to pass through; remove csi.pilots",
            _ => null,
        };
        if (methodFault is not null)
        {
            problems.Error(Join(field, "method"), methodFault);
        }

        bool anneals = settings.Method is Method.Relaxed or Method.Annealed or Method.Unspecified;
        if (settings.ChangeCostBpsHz > 0 && (continuous || !anneals))
        {
            string need = continuous ? "discrete phases" : "the method relaxed or annealed";
            problems.Error(Join(field, "change_cost_bps_hz"), $"a change cost needs {need}; set the cost to 0");
        }

        if (settings.Nulls > 0 && (settings.Method is not (Method.Relaxed or Method.Unspecified)
            || settings.ChangeCostBpsHz > 0))
        {
            problems.Error(Join(field, "nulls"), "nulls need the method relaxed, and no change cost; set them to 0");
        }

        if (settings is { Narrowband: true, Method: Method.ZeroForcing })
        {
            problems.Error(Join(field, "narrowband"), "zero_forcing has beams for each subband; set this to false");
        }

        if (settings.UseSpareTime && !anneals)
        {
            problems.Error(
                Join(field, "use_spare_time"), "only the methods relaxed and annealed can use it; set it to false");
        }
    }

    /// <summary>What zero-forcing cannot do: it has no stack, and these are a stack's.</summary>
    /// <returns>The reason and the remedy, or null if all is well.</returns>
    public static string? FindZeroForcingConflict(Method method, bool phasesAreImposed, bool aChannelIsSupplied) =>
        method != Method.ZeroForcing ? null
        : phasesAreImposed ? "zero_forcing has no metasurface whose phases could be imposed; use another method"
        : aChannelIsSupplied ? "zero_forcing has no metasurface, so a supplied channel cannot apply; use another method"
        : null;

    private static void CheckShape(Configuration configuration, Scenario resolved, string field, Problems problems)
    {
        uint bits = resolved.Metasurface.PhaseBits;
        long atoms = resolved.Metasurface.Layers * ScenarioDefaults.AtomsPerLayer(resolved);
        (string Key, int Count) indices = ("phase_indices", configuration.PhaseIndices.Count);
        (string Key, int Count) angles = ("phases_rad", configuration.PhasesRad.Count);
        var (wanted, other) = bits == 0 ? (angles, indices) : (indices, angles);
        if (other.Count > 0)
        {
            problems.Error(Join(field, other.Key), $"this stack has phase_bits {bits}; give {wanted.Key} alone");
        }
        else if (wanted.Count != atoms)
        {
            problems.Error(
                Join(field, wanted.Key), $"give one for each of the stack's {atoms} atoms, not {wanted.Count}");
        }

        for (int i = 0; bits > 0 && i < indices.Count; i++)
        {
            if (configuration.PhaseIndices[i] >> (int)bits != 0)
            {
                problems.Error(
                    Join(field, $"phase_indices[{i}]"),
                    $"must be from 0 to {(1 << (int)bits) - 1} with {bits} bits, not {configuration.PhaseIndices[i]}");
                return;
            }
        }
    }

    private static void CheckRow(ComplexVector row, Scenario resolved, string field, Problems problems)
    {
        long atoms = ScenarioDefaults.RowLength(resolved);
        if (row.Real.Count != atoms || row.Imag.Count != atoms)
        {
            problems.Error(
                field,
                $"give {atoms} real and {atoms} imaginary parts, one for each atom of the last layer"
                + $"{(resolved.Radio.Subbands > 1 ? " in each subband" : "")}, not {row.Real.Count} and "
                + $"{row.Imag.Count}");
        }
    }
}
