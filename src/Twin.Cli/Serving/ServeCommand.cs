using System.CommandLine;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Hosting;
using Twin.Hosting.Storage;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Scenarios;
using Twin.Server;
using Twin.Simulation;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Serving;

internal sealed class ServeCommand : ICliCommand
{
    public const string BuiltInId = "default";

    private readonly ServeFlags flags = new();
    private readonly ScenarioOptions changes = new();
    private readonly ServeClusterFlags cluster = new();

    private readonly Argument<string[]> scenarios = new("scenario")
    {
        Description = "Scenarios or traces, each a twin named after its file. [default: four walking users]",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> example = new("--example")
    {
        Description = "Serve a shipped scenario, such as downtown; `twin init` lists them.",
        HelpName = "name",
    };

    private readonly Option<bool> empty = new("--empty") { Description = "Start no twin; clients create their own." };

    private readonly Option<string> data = new("--data")
    {
        Description = "Keep twins and their commands in this folder, and bring them back after a restart.",
        HelpName = "folder",
    };

    private readonly Option<string> record = new("--record")
    {
        Description = "Record the twin's frames and commands in this file.",
        HelpName = "file",
    };

    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Let --record replace a file." };

    private readonly Option<bool> stopOnEof = new("--stop-on-eof")
    {
        Description = "Stop when standard input ends, and so with the program that holds its other end.",
    };

    public Command Build()
    {
        var command = new Command("serve", "Run twins and serve them over gRPC.")
        {
            scenarios, example, empty, data, record, overwrite, stopOnEof,
        };
        changes.AddTo(command);
        flags.AddTo(command);
        cluster.AddTo(command);
        command.SetAction((parsed, stop) => RunAsync(parsed, parsed.GetValue(stopOnEof) ? OrEndOfInput(stop) : stop));
        return command;
    }

    private static CancellationToken OrEndOfInput(CancellationToken stop)
    {
        var either = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var reader = new Thread(() =>
        {
            try
            {
                Console.OpenStandardInput().CopyTo(Stream.Null);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // An input that cannot be read has ended too.
            }

            either.Cancel();
        });
        reader.IsBackground = true;
        reader.Start();
        return either.Token;
    }

    private Dictionary<string, ResolvedScenario> Load(ParseResult parsed)
    {
        Dictionary<string, ResolvedScenario> named = [];
        if (parsed.GetValue(example) is { } name)
        {
            named[ShippedScenario.Find(name).Name] = changes.Resolve(parsed, ScenarioFile.LoadExample(name));
        }

        foreach (string path in parsed.GetValue(scenarios) ?? [])
        {
            ServeClusterFlags.RefuseAsScenario(path);

            string id = TwinIds.FromFileName(path);
            if (!named.TryAdd(id, changes.Resolve(parsed, ScenarioArgument.Read(parsed, path))))
            {
                throw InputException.InFile(path, 0, $"another file gives the twin id '{id}' too; rename one of them");
            }
        }

        if (named.Count == 0 && changes.FindGiven(parsed) is { } flag)
        {
            named[BuiltInId] = parsed.GetValue(empty)
                ? throw new InputException(empty.Name, $"starts no twin, so it takes no {flag}")
                : changes.Resolve(parsed, ScenarioTemplate.Walkers);
        }

        return named;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        Dictionary<string, ResolvedScenario> named = Load(parsed);
        CheckCombination(parsed, named.Count);
        if (parsed.GetValue(record) is { } target)
        {
            OutputFiles.CheckTarget(target, overwrite: true, parsed.GetValue(scenarios) ?? []);
        }

        ServerOptions options = flags.ReadServer(parsed);
        if (cluster.IsChosen(parsed, data, record))
        {
            var seeds = new ServeCluster.Seeds(
                named, flags.ReadClock(parsed), flags.Waits(parsed), named.Count == 0 && !parsed.GetValue(empty));
            await ServeCluster.RunAsync(options, cluster, parsed, seeds, stop);
            return ExitCodes.Success;
        }

        if (!parsed.GetValue(empty) && ClockRules.Default.With(flags.ReadClock(parsed)).RunsInRealTime())
        {
            await ServeLoop.WarmUpAsync(stop);
        }

        using FolderStore? store = parsed.GetValue(data) is { } folder ? new FolderStore(folder) : null;
        using ServeRecording? recording =
            parsed.GetValue(record) is { } file ? new ServeRecording(file, parsed.GetValue(overwrite)) : null;
        await ServeLoop.RunAsync(
            options with { Store = store },
            server => AddTwinsAsync(parsed, named, server.Twins, stop),
            server => recording?.Begin(server.Twins.Find(named.Keys.FirstOrDefault("")), server.Log),
            stop);
        return recording is { HasFailed: true } ? ExitCodes.Refused : ExitCodes.Success;
    }

    private void CheckCombination(ParseResult parsed, int scenarioCount)
    {
        var problems = new Problems();
        if (parsed.GetValue(empty) && scenarioCount > 0)
        {
            problems.Error(empty.Name, "starts no twin, so it takes no scenario");
        }

        if (parsed.GetValue(record) is not null && (parsed.GetValue(empty) || scenarioCount > 1))
        {
            problems.Error(record.Name, "a recording holds one twin; serve exactly one scenario");
        }

        if (parsed.GetValue(overwrite) && parsed.GetValue(record) is null)
        {
            problems.Error(overwrite.Name, $"needs {record.Name}");
        }

        foreach (Option<string> option in new[] { data, record }.Where(option => parsed.GetValue(option) is ""))
        {
            problems.Error(option.Name, "needs a path");
        }

        problems.ThrowIfErrors();
    }

    private async Task AddTwinsAsync(
        ParseResult parsed, Dictionary<string, ResolvedScenario> named, TwinHost host, CancellationToken stop)
    {
        ClockState clock = flags.ReadClock(parsed);
        bool isBare = named.Count == 0 && !parsed.GetValue(empty);
        int storedCount = await Restart.RestoreAllAsync(
            host, id => named.ContainsKey(id) || (isBare && id == BuiltInId) ? clock : null, stop);
        if (isBare && storedCount == 0)
        {
            named.Add(BuiltInId, ScenarioTemplate.Walkers.Resolve());
        }

        foreach ((string id, ResolvedScenario scenario) in named)
        {
            if (host.Twins.All(twin => twin.Id != id))
            {
                await host.AddAsync(flags.ReadTwin(parsed, id, () => new LiveSource(new Simulator(scenario))), stop);
            }
            else if (!StoredTwin.IsOf((await host.Context.Store!.LoadAsync(id)).Definition, scenario))
            {
                throw new InputException(
                    data.Name,
                    $"the stored twin '{id}' has a different scenario; leave the file out to go on with it, or remove "
                    + $"{id}.twin from the folder to start afresh");
            }
        }
    }
}
