using Twin.Protocol;
using Twin.Scenarios;
using Twin.Scenarios.Yaml;
using Twin.Simulation;

namespace Twin.Tests;

/// <summary>Simulations and commands written as users write them.</summary>
internal static class Play
{
    public static Simulator Start(string yaml = "") =>
        new(ScenarioResolver.Resolve(MessageReader.Parse<Scenario>(yaml, "test")));

    public static Command[] Commands(params string[] yaml) =>
        [.. yaml.Select(text => MessageReader.Parse<Command>(text, "test"))];

    public static void Send(this Simulator simulation, params string[] yaml) => simulation.Submit(Commands(yaml));

    /// <summary>Copies, less the one field that differs from run to run.</summary>
    public static Frame[] Run(this Simulator simulation, int blocks, StepOptions options = default) =>
    [
        .. Enumerable.Range(0, blocks).Select(_ =>
        {
            Frame frame = simulation.Step(options).Clone();
            foreach (SolverReport solve in frame.Cells.Select(cell => cell.Solver).Append(frame.Solver))
            {
                solve.SolveTimeUs = 0;
            }

            return frame;
        }),
    ];

    public static UserFrame User(this Frame frame, string id) => frame.Users.Single(user => user.Id == id);

    public static string[] Scheduled(this Frame frame) =>
        [.. frame.Users.Where(user => user.HasAntenna).Select(user => user.Id)];
}
