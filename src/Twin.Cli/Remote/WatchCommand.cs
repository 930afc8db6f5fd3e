using System.CommandLine;
using Grpc.Core;
using Twin.Cli.Common;
using Twin.Client;
using Twin.Formats;
using Twin.Protocol;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Remote;

internal sealed class WatchCommand : RemoteCommand, ICliCommand
{
    private readonly Option<string> format = Flags.Format("A live table for people, or every frame for programs.");
    private readonly Option<ulong?> blocks = Flags.Count("--blocks", 1UL, "Stop after this many. [default: never]");
    private readonly Option<uint?> every = Flags.Count("--every", 1U, "Only blocks that are a multiple of this.");
    private readonly Option<string[]> include = Flags.Include();
    private readonly Option<string[]> users = new("--users") { Description = "Only these users.", HelpName = "a,b" };

    private readonly Option<string[]> cells = new("--cell", "--cells")
    {
        Description = "Only these cells, their users and their handovers.",
        HelpName = "a,b",
    };

    private readonly Option<ulong?> fromBlock =
        Flags.Count("--from-block", 0UL, "Start --format jsonl here, in the history or later. [default: the next]");

    public Command Build() => Complete(new("watch", "Follow a twin, across any outage of its server.")
    {
        TwinId, format, blocks, fromBlock, every, users, cells, include,
    });

    protected override async Task RunAsync(TwinClient client, ParseResult parsed, CancellationToken interrupt)
    {
        var request = new SubscribeRequest
        {
            TwinId = ReadTwinId(parsed),
            Start = parsed.GetValue(fromBlock) is { } block ? new Cursor { Block = block } : null,
            EveryNthBlock = parsed.GetValue(every) ?? 1,
            UserIds = { Flags.ReadList(parsed, users) },
            CellIds = { Flags.ReadList(parsed, cells) },
            Include = { Flags.ReadParts(parsed, include) },
        };
        ulong maxBlocks = parsed.GetValue(blocks) ?? ulong.MaxValue;
        var options = new SubscribeOptions { RetryFor = ReadRetryFor(parsed) };
        if (parsed.GetValue(format) == "jsonl")
        {
            options = options with { OnState = OnOutages(Messages.Note) };
            await WriteLinesAsync(client.SubscribeAsync(request, options, interrupt), maxBlocks);
        }
        else if (request.Start is null && request.Include.Count == 0)
        {
            var table = new WatchTable();
            options = options with { OnState = OnOutages(table.Note) };
            await table.ShowAsync(client, request, options, maxBlocks, interrupt);
        }
        else
        {
            throw new InputException(request.Start is null ? include.Name : fromBlock.Name, "needs --format jsonl");
        }
    }

    /// <summary>Tells of each outage once. Failing to connect at all is told by the error that follows.</summary>
    private static Action<SubscriptionState, RpcException?> OnOutages(Action<string> note)
    {
        bool? isConnected = null;
        return (state, _) =>
        {
            if ((state, isConnected) is (SubscriptionState.Connected, _) or (SubscriptionState.Reconnecting, true))
            {
                if (isConnected is { } was)
                {
                    note(was ? "the connection is lost; trying again" : "connected again");
                }

                isConnected = state == SubscriptionState.Connected;
            }
        };
    }

    private static async Task WriteLinesAsync(IAsyncEnumerable<SubscribeResponse> messages, ulong maxFrames)
    {
        using var lines = new OutputLines();
        bool hasToldOfWait = false;
        await foreach (SubscribeResponse message in messages)
        {
            if (message.Frame is { } frame)
            {
                if (!lines.TryWriteNow(FrameJson.Format(frame)) || --maxFrames == 0)
                {
                    return;
                }
            }
            else if (!hasToldOfWait && message.Twin?.Clock is { Paused: true } or { Mode: ClockMode.Lockstep })
            {
                Messages.Note("the twin is paused or in lockstep, so new frames come only with `twin step`");
                hasToldOfWait = true;
            }
            else if ((message.Discontinuity?.Message ?? WatchTable.Farewell(message)) is { } news)
            {
                Messages.Note(news);
            }
        }
    }
}
