using Grpc.Core;

namespace Twin.Server.Tests.Support;

internal static class Refused
{
    public static Task<RpcException> WithAsync<T>(StatusCode code, string messageStart, AsyncUnaryCall<T> call) =>
        WithAsync(code, messageStart, call.ResponseAsync);

    public static async Task<RpcException> WithAsync(StatusCode code, string messageStart, Task call)
    {
        RpcException refusal = await Assert.ThrowsAsync<RpcException>(() => call);
        Assert.True(refusal.StatusCode == code, $"expected {code}, got {refusal.Status}");
        Assert.StartsWith(messageStart, refusal.Status.Detail);
        return refusal;
    }
}
