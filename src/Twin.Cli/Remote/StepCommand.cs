using System.CommandLine;
using Twin.Cli.Common;
using Twin.Client;
using Twin.Protocol;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Remote;

internal sealed class StepCommand : RemoteCommand, ICliCommand
{
    private const int MaxNetworkRows = 40;

    private readonly CommandArguments commands = new();
    private readonly Option<uint?> blocks = Flags.Count("--blocks", 1U, "How many to run. [default: 1]");
    private readonly Option<string> format = Flags.Format("The last frame for people, or every frame for programs.");
    private readonly Option<string[]> include = Flags.Include();

    public Command Build() => Complete(new("step", "Apply any commands, then run blocks of a lockstep or paused twin.")
    {
        commands.Words, commands.File, commands.Cell, TwinId, blocks, format, include, commands.RequestId,
        commands.ExpectedRevision,
    });

    protected override async Task RunAsync(TwinClient client, ParseResult parsed, CancellationToken interrupt)
    {
        var request = new StepRequest
        {
            TwinId = ReadTwinId(parsed),
            Commands = { commands.Read(parsed) },
            Blocks = parsed.GetValue(blocks) ?? 1,
            Include = { Flags.ReadParts(parsed, include) },
            RequestId = parsed.GetValue(commands.RequestId) ?? "",
        };
        if (parsed.GetValue(commands.ExpectedRevision) is { } revision)
        {
            request.ExpectedRevision = revision;
        }

        StepResponse reply = await client.StepAsync(request, interrupt);
        if (parsed.GetValue(format) == "jsonl")
        {
            using var lines = new OutputLines();
            reply.Frames.ToList().ForEach(frame => lines.Write(FrameJson.Format(frame)));
        }
        else if (reply.Frames is [.., var last])
        {
            Console.WriteLine(FrameTable.Headline(last, hasCells: last.Cells.Count > 0));
            Reports.Write(FrameTable.Users(last, last.Cells.Count > 1 ? MaxNetworkRows : int.MaxValue));
            Console.Write(string.Concat(FrameTable.Handovers(reply.Frames).Select(line => line + "\n")));
        }

        if (reply.Finished)
        {
            Messages.Note("the run is over; `twin reset` starts it again");
        }
    }
}
