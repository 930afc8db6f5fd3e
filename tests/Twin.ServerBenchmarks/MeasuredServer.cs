using System.Diagnostics;
using Grpc.Net.Client;
using Twin.Protocol;

namespace Twin.ServerBenchmarks;

/// <summary><c>twin serve</c> in a process of its own, as users run it. It is empty without an example.</summary>
internal sealed class MeasuredServer : IDisposable
{
    private readonly Process process;
    private readonly string grpcAddress;
    private readonly HttpClient http;
    private readonly List<GrpcChannel> channels = [];

    public MeasuredServer(params string[] flags)
    {
        string[] arguments = ["serve", "--port", "0", "--http-port", "0", .. flags];
        arguments = flags.Contains("--example") ? arguments : [.. arguments, "--empty"];
        process = Process.Start(new ProcessStartInfo(Program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

        // A line for each of 200 twins would bury the figures.
        process.ErrorDataReceived += (_, line) =>
            Console.Error.Write(line.Data is null || line.Data.Contains(" info: ") ? "" : $"{line.Data}\n");
        process.BeginErrorReadLine();
        grpcAddress = ReadAddress();
        http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(ReadAddress()) };
        Api = Connect();
    }

    public static string Program { get; } = Path.Combine(AppContext.BaseDirectory, "twin");

    public TwinService.TwinServiceClient Api { get; }

    public double ResidentMiB
    {
        get
        {
            process.Refresh();
            return process.WorkingSet64 / (double)(1 << 20);
        }
    }

    public TimeSpan ProcessorTime
    {
        get
        {
            process.Refresh();
            return process.TotalProcessorTime;
        }
    }

    /// <summary>A client with a connection of its own.</summary>
    public TwinService.TwinServiceClient Connect()
    {
        channels.Add(
            GrpcChannel.ForAddress(grpcAddress, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } }));
        return new(channels[^1]);
    }

    /// <summary>The value of the one series with that name and that text in its labels.</summary>
    public async Task<double> ReadMetricAsync(string name, string label = "") =>
        (await ReadSeriesAsync(name, label)).Single();

    /// <summary>Over all series of that name.</summary>
    public async Task<double> SumMetricAsync(string name) => (await ReadSeriesAsync(name, "")).Sum();

    public void Kill() => process.Kill();

    public void Dispose()
    {
        channels.ForEach(channel => channel.Dispose());
        http.Dispose();
        process.Kill();
        process.Dispose();
    }

    private async Task<IEnumerable<double>> ReadSeriesAsync(string name, string label) =>
        (await http.GetStringAsync("/metrics")).Split('\n')
            .Where(line => line.StartsWith($"{name}{{", StringComparison.Ordinal) && line.Contains(label))
            .Select(line => double.Parse(line.Split("} ")[1].Split(' ')[0]));

    private string ReadAddress() =>
        process.StandardOutput.ReadLine()?.Split(' ')[1] ?? throw new InvalidOperationException(
            "The server did not start.");
}
