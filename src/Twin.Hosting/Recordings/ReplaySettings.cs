using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Model;
using Twin.Scenarios.Rules;
using Twin.Simulation;
using Twin.Simulation.Commands;

namespace Twin.Hosting.Recordings;

/// <summary>
/// The live settings of a replay. A simulation that never steps follows the commands that change them.
/// </summary>
internal sealed class ReplaySettings
{
    private readonly Simulator follower;
    private readonly (bool Phases, bool Powers)[] imposed;
    private bool carriesTraffic;

    public ReplaySettings(ResolvedScenario scenario, RecordedEpoch epoch)
    {
        follower = RecordedScenario.Start(scenario, epoch, out _);
        imposed =
            [.. follower.Network.Cells.Select(cell => (cell.Settings.PhasesImposed, cell.Settings.PowersImposed))];
        carriesTraffic = follower.DescribeSettings().CarriesTraffic;
    }

    public LiveSettings Describe()
    {
        LiveSettings settings = follower.DescribeSettings();
        settings.CarriesTraffic |= carriesTraffic;
        (settings.PhasesImposed, settings.PowersImposed) = imposed[0];
        foreach ((int i, LiveCellSettings cell) in settings.Cells.Index())
        {
            (cell.PhasesImposed, cell.PowersImposed) = imposed[i];
        }

        return settings;
    }

    /// <returns>Whether the settings may have changed.</returns>
    public bool Follow(IEnumerable<AppliedCommands> batches)
    {
        (long version, bool carried, (bool, bool)[] before) = (follower.SettingsVersion, carriesTraffic, [.. imposed]);
        foreach (Command command in batches.Where(batch => batch.Error.Length == 0).SelectMany(batch => batch.Commands))
        {
            // The first two kinds name users, which the follower does not have.
            if (command.KindCase is Command.KindOneofCase.Impose or Command.KindOneofCase.Release)
            {
                foreach (int cell in CommandScope.CellsOf(command, follower.Model, "", new()))
                {
                    (bool phases, bool powers) = imposed[cell];
                    imposed[cell] = command.Impose is { } impose
                        ? (phases || impose.Configuration is not null, powers || impose.Powers.Count > 0)
                        : (phases && !command.Release.Phases, powers && !command.Release.Powers);
                }
            }
            else if (TrafficModel.In(command) is { Slice: var name })
            {
                carriesTraffic = true;
                if (name.Length > 0 && follower.DescribeSettings().Slices.All(slice => slice.Name != name))
                {
                    follower.SubmitWhatFits(new Command { SetSlice = new() { Name = name } });
                }
            }
            else if (CommandHandlers.For(command) is { ChangesSettings: true })
            {
                // An earlier release may have taken what this one refuses. Its frames can still be shown.
                follower.SubmitWhatFits(command);
            }
        }

        return version != follower.SettingsVersion || carried != carriesTraffic || !imposed.SequenceEqual(before);
    }
}
