using System.CommandLine;
using Twin.Formats;
using Twin.Scenarios;
using Twin.Simulation;
using Twin.Simulation.Calibrations;

namespace Twin.Cli.Analyzing;

/// <summary>Chooses the stack that is measured or calibrated.</summary>
internal sealed class CellOption : Option<string?>
{
    public CellOption()
        : base("--cell") => (Description, HelpName) = ("Whose stack, in a scenario of several cells.", "id");

    public StackSnapshot StackOf(ParseResult parsed, ResolvedScenario scenario)
    {
        try
        {
            return StackSnapshot.Of(new Simulator(scenario), parsed.GetValue(this) ?? "");
        }
        catch (InputException refused) when (refused.Errors is [{ Field: "cell" } error])
        {
            throw new InputException(Name, error.Message);
        }
    }
}
