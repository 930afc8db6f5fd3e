using Twin.Formats;
using Twin.Protocol;
using Twin.Simulation;

namespace Twin.Hosting;

internal static class Simulators
{
    /// <summary>For a copy that stands in for a twin: applies each command that fits, and passes over others.</summary>
    public static Simulator SubmitWhatFits(this Simulator copy, params IEnumerable<Command> commands)
    {
        foreach (Command command in commands)
        {
            try
            {
                copy.Submit([command]);
            }
            catch (InputException)
            {
            }
        }

        return copy;
    }
}
