// Prints the sum rate of ten blocks. Its argument is the server's gRPC address.
using Twin.Client;
using Twin.Protocol;

var options = new TwinClientOptions { Token = Environment.GetEnvironmentVariable("TWIN_TOKEN") };
using var client = new TwinClient(args.FirstOrDefault("http://127.0.0.1:50051"), options);
await foreach (Frame frame in client.FramesAsync().Take(10))
{
    Console.WriteLine($"block {frame.Block}: {frame.SumRateBpsHz:F2} bit/s/Hz");
}
