using System.CommandLine;
using Twin.Cli.Common;
using Twin.Client;
using Twin.Formats;
using Twin.Protocol;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Remote;

internal sealed class SendCommand : RemoteCommand, ICliCommand
{
    private readonly CommandArguments commands = new();

    private readonly Option<ulong?> atBlock =
        Flags.Count("--at-block", 0UL, "Apply them just before this block. [default: the next]");

    public Command Build() => Complete(new("send", "Apply commands to a twin, in order, all or none.")
    {
        commands.Words, commands.File, commands.Cell, TwinId, atBlock, commands.RequestId, commands.ExpectedRevision,
    });

    protected override async Task RunAsync(TwinClient client, ParseResult parsed, CancellationToken interrupt)
    {
        var request = new ApplyRequest
        {
            TwinId = ReadTwinId(parsed),
            Commands = { commands.Read(parsed) },
            RequestId = parsed.GetValue(commands.RequestId) ?? "",
        };
        if (request.Commands.Count == 0)
        {
            throw new InputException("", $"give a command, such as {CommandArguments.Example}");
        }

        if (parsed.GetValue(atBlock) is { } block)
        {
            request.AtBlock = block;
        }

        if (parsed.GetValue(commands.ExpectedRevision) is { } revision)
        {
            request.ExpectedRevision = revision;
        }

        ApplyResponse reply = await client.ApplyAsync(request, interrupt);
        Console.WriteLine(
            $"in effect from block {reply.Effective.Block} of epoch {reply.Effective.Epoch}, revision {reply.Revision}"
            + (reply.Duplicate ? " (sent before, and not applied again)" : ""));
    }
}
