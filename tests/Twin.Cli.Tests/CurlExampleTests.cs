using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Twin.Cli.Tests;

public sealed class CurlExampleTests
{
    [Fact]
    public async Task TheExamplesOfTheHttpPageRunAsTheyAreWritten()
    {
        string page = await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "../../../../docs/http.md"));
        string[] examples = [.. Regex.Matches(page, "(?s)```sh\n(.*?)```").Select(found => found.Groups[1].Value)];
        using var folder = new TempFolder();
        int port = FreePort();

        // Only the ports differ from a user's.
        string script = $$"""
            twin() {
              if [[ $1 == serve ]]; then exec "$TWIN" "$@" --port 0 --http-port {{port}} >&2; else "$TWIN" "$@" >&2; fi
            }
            trap 'kill $!' EXIT
            {{string.Concat(examples).Replace("127.0.0.1:8080", $"127.0.0.1:{port}")}}
            """;
        using Process shell = Process.Start(new ProcessStartInfo("bash", ["-eo", "pipefail", "-c", script])
        {
            WorkingDirectory = folder.Path,
            Environment = { ["TWIN"] = TwinProcess.Executable, ["no_proxy"] = "127.0.0.1" },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        TwinProcess.Finished end = await TwinProcess.FinishAsync(shell);

        Assert.True(end.ExitCode == 0, end.Output + end.Errors);
        Assert.InRange(examples[0].Count('\n'), 1, 10);
        JsonNode last = JsonNode.Parse(end.Lines[1])!;
        double[] sinrs = [.. last["sinr_db"]!.AsArray().OfType<JsonNode>().Select(db => Math.Pow(10, (double)db / 10))];
        Assert.Equal("99", (string?)last["block"]);
        Assert.NotEmpty(sinrs);
        Assert.Equal(sinrs.Sum(sinr => Math.Log2(1 + sinr)), (double)last["sum_rate_bps_hz"]!, 1e-6);
        Assert.All(end.Lines[2..4], status => Assert.StartsWith("\"TWIN_STATUS_", status));
        Assert.Equal(["0", "100", "200"], end.Lines[4..7].Select(line => $"{JsonNode.Parse(line)!["first_block"]}"));
        Assert.Contains("Subscribe", end.Lines[7..]);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
