using System.Text;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Twin.Formats;
using Twin.Hosting;
using Twin.Hosting.Subscriptions;
using Twin.Protocol;
using BadRequest = Google.Rpc.BadRequest;

namespace Twin.Server.Api;

/// <summary>The gRPC statuses of the engine's refusals and ends.</summary>
internal static class Statuses
{
    public const string OldestBlockTrailer = "twin-oldest-block";
    public const string DetailsTrailer = MetadataExtensions.StatusDetailsTrailerName;

    // A status travels in a header, and stock clients drop headers of over 8 KiB. Escaping can triple a byte.
    private const int MaxMessageBytes = 2000;

    /// <returns>Null for a fault that nobody foresaw.</returns>
    public static RpcException? Of(Exception thrown) => thrown switch
    {
        RpcException status => status,
        InputException refused => WithDetails(refused),
        BlockGoneException gone => new(
            new Status(StatusCode.OutOfRange, gone.Message),
            new Metadata { { OldestBlockTrailer, $"{gone.OldestBlock}" } }),
        TwinFailedException failed => new(new Status(StatusCode.Internal, Shortened(failed.Message))),
        _ => null,
    };

    public static Status Of(StreamEnd end) => end.Reason switch
    {
        EndReason.Finished or EndReason.Deleted => Status.DefaultSuccess,
        EndReason.Unavailable => new(StatusCode.Unavailable, end.Message),
        EndReason.FellBehind => new(StatusCode.OutOfRange, end.Message),
        _ => new(StatusCode.Internal, Shortened(end.Message)),
    };

    /// <summary>The heap may have the room that was set aside, but not in one piece.</summary>
    public static RpcException NoMemory() =>
        new(new Status(StatusCode.ResourceExhausted, "the server has no memory for the request; try again later"));

    private static RpcException WithDetails(InputException refused)
    {
        var details = new BadRequest();
        details.FieldViolations.AddRange(refused.Errors.Where(problem => problem.Field.Length > 0).Select(
            problem => new BadRequest.Types.FieldViolation { Field = problem.Field, Description = problem.Message }));

        // Details repeat the message twice, so a long one leaves no room for them.
        StatusCode code = CodeOf(refused.Refusal);
        return details.FieldViolations.Count == 0 || Encoding.UTF8.GetByteCount(refused.Message) > MaxMessageBytes / 2
            ? new(new Status(code, Shortened(refused.Message)))
            : new Google.Rpc.Status { Code = (int)code, Message = refused.Message, Details = { Any.Pack(details) } }
                .ToRpcException();
    }

    private static StatusCode CodeOf(Refusal refusal) => refusal switch
    {
        Refusal.NotFound => StatusCode.NotFound,
        Refusal.AlreadyExists => StatusCode.AlreadyExists,
        Refusal.ResourceExhausted => StatusCode.ResourceExhausted,
        Refusal.FailedPrecondition => StatusCode.FailedPrecondition,
        Refusal.OutOfRange => StatusCode.OutOfRange,
        Refusal.Aborted => StatusCode.Aborted,
        Refusal.Unavailable => StatusCode.Unavailable,
        _ => StatusCode.InvalidArgument,
    };

    private static string Shortened(string message)
    {
        int bytes = 0;
        string kept = string.Concat(
            message.EnumerateRunes().TakeWhile(rune => (bytes += rune.Utf8SequenceLength) <= MaxMessageBytes));
        return bytes > MaxMessageBytes ? $"{kept}..." : kept;
    }
}
