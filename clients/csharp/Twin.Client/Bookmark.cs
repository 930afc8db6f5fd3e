using Grpc.Core;
using Twin.Protocol;
using Kind = Twin.Protocol.SubscribeResponse.KindOneofCase;

namespace Twin.Client;

/// <summary>How far a subscription has got, over all of its connections.</summary>
internal sealed class Bookmark(SubscribeRequest wanted)
{
    private readonly SubscribeRequest request = wanted.Clone();

    // 0 until the twin has been seen.
    private ulong epoch;
    private ulong nextBlock;

    // Where the open window starts. A stream resumes there, so that the window is whole.
    private ulong windowBlock;

    // Blocks of this epoch up to the last that the caller has seen.
    private ulong blocksRun;

    private bool IsLatestOnly => request.Delivery == Delivery.Latest;

    private ulong ResumeBlock => request.Window is null ? nextBlock : Math.Min(windowBlock, nextBlock);

    public SubscribeRequest NextRequest()
    {
        SubscribeRequest next = request.Clone();
        if (epoch != 0 && !IsLatestOnly)
        {
            next.Start = new Cursor { Epoch = epoch, Block = ResumeBlock };
        }

        return next;
    }

    /// <summary>Gives up a window whose first blocks have left the history. False if there is none.</summary>
    public bool DropOpenWindow()
    {
        bool wasOpen = !IsLatestOnly && ResumeBlock < nextBlock;
        windowBlock = nextBlock;
        return wasOpen;
    }

    /// <summary>Takes a stream's first message.</summary>
    /// <returns>A discontinuity that the server cannot know of, if there is one.</returns>
    public SubscribeResponse? Begin(TwinInfo twin)
    {
        bool wentBack = twin.Epoch < epoch || (twin.Epoch == epoch && twin.NextBlock < blocksRun);
        if (epoch == 0)
        {
            request.TwinId = twin.Id;
            ulong block = request.Start?.Block ?? twin.NextBlock;
            Jump(request.Start is { Epoch: > 0 } ? request.Start.Epoch : twin.Epoch, block);
        }
        else if (IsLatestOnly && (wentBack || twin.Epoch != epoch))
        {
            Jump(twin.Epoch, 0);
            var next = new Cursor { Epoch = twin.Epoch, Block = Math.Max(twin.NextBlock, 1) - 1 };
            const string Message = "the twin started again while the connection was down";
            return new SubscribeResponse { Discontinuity = new Discontinuity { Next = next, Message = Message } };
        }
        else if (wentBack)
        {
            string detail = $"twin '{twin.Id}' is not the one that was being followed: its server has started it anew";
            throw new RpcException(new Status(StatusCode.FailedPrecondition, detail));
        }

        return null;
    }

    /// <summary>Notes a message, and says whether the caller should see it.</summary>
    public bool Advance(SubscribeResponse message)
    {
        switch (message.KindCase)
        {
            case Kind.Frame when message.Frame.Epoch == epoch && message.Frame.Block < blocksRun:
                return false;
            case Kind.Frame:
                Reach(message.Frame.Epoch, message.Frame.Block + 1);

                // The first frame may be older than the description before it, which set these.
                nextBlock = blocksRun = message.Frame.Block + 1;
                windowBlock = Math.Min(windowBlock, message.Frame.Block);
                return true;
            case Kind.Window when !IsLatestOnly:
                ulong end = message.Window.FirstBlock + message.Window.Blocks;
                Reach(message.Window.Epoch, end);
                windowBlock = end;
                blocksRun = Math.Max(blocksRun, end);
                return true;
            case Kind.Discontinuity when message.Discontinuity.Next is { } after:
                Jump(after.Epoch, after.Block);
                return true;
            case Kind.Heartbeat or Kind.End:
                if ((message.Heartbeat?.Next ?? message.End?.Next) is { } next && next.Epoch == epoch && !IsLatestOnly)
                {
                    Reach(epoch, next.Block);
                }

                return message.End is { Reason: not EndReason.Unavailable };
            default:
                return message.KindCase != Kind.None;
        }
    }

    private void Reach(ulong toEpoch, ulong block)
    {
        if (toEpoch != epoch)
        {
            Jump(toEpoch, block);
        }

        nextBlock = Math.Max(nextBlock, block);
    }

    private void Jump(ulong toEpoch, ulong block) =>
        (epoch, nextBlock, windowBlock, blocksRun) = (toEpoch, block, block, 0);
}
