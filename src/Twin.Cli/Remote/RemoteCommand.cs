using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Twin.Cli.Common;
using Twin.Client;
using Twin.Formats;
using Twin.Formats.Files;

namespace Twin.Cli.Remote;

/// <summary>A command that calls a server, with the flags that say where it is and who is calling.</summary>
internal abstract class RemoteCommand
{
    private const string ServerVariable = "TWIN_SERVER";
    private const string TokenVariable = "TWIN_TOKEN";
    private static readonly string DefaultServer = $"http://127.0.0.1:{Server.ServerOptions.DefaultGrpcPort}";
    private static readonly TimeSpan DefaultRetryFor = TimeSpan.FromSeconds(2);

    private readonly Option<string> server = new("--server")
    {
        Description = $"gRPC addresses, with commas between. [default: ${ServerVariable}, or {DefaultServer}]",
        HelpName = "url",
    };

    private readonly Option<string> tokenFile =
        new("--token-file") { Description = $"Holds the bearer token. [default: ${TokenVariable}]", HelpName = "file" };

    private readonly Option<string> caFile =
        new("--ca-file") { Description = "PEM certificates to trust, in place of the system's.", HelpName = "file" };

    private readonly Option<double?> retryFor = Flags.Number(
        "--retry-for", 0.0, 1e6, "seconds", "How long to try when the server is out of reach. [default: 2]");

    protected Option<string> TwinId { get; } =
        new("--twin") { Description = "The twin's id. [default: the oldest twin]", HelpName = "id" };

    protected abstract Task RunAsync(TwinClient client, ParseResult parsed, CancellationToken interrupt);

    protected string ReadTwinId(ParseResult parsed) => parsed.GetValue(TwinId) switch
    {
        // Most likely a shell variable that was not set, and the oldest twin is not what was meant.
        "" => throw new InputException(TwinId.Name, "is empty; give an id, or leave the flag out"),
        var id => id ?? "",
    };

    protected TimeSpan? ReadRetryFor(ParseResult parsed) =>
        parsed.GetValue(retryFor) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>Adds the shared flags and the action.</summary>
    protected Command Complete(Command command)
    {
        Array.ForEach<Option>([server, tokenFile, caFile, retryFor], command.Options.Add);
        command.SetAction(async (parsed, interrupt) =>
        {
            using TwinClient client = Connect(parsed);
            try
            {
                await RunAsync(client, parsed, interrupt);
                return ExitCodes.Success;
            }
            catch (RpcException refused)
            {
                Report(refused);
                return ExitCodes.Refused;
            }
        });
        return command;
    }

    private static string ReadText(string path)
    {
        using FileStream bytes = TextFiles.OpenBytes(path);
        return TextFiles.ReadStart(bytes, path);
    }

    private void Report(RpcException refused)
    {
        Array.ForEach(refused.Status.Detail.Split('\n'), line => Messages.Error($"{refused.StatusCode}: {line}"));
        string? remedy = refused.StatusCode switch
        {
            StatusCode.Unauthenticated => $"give the token with {tokenFile.Name} or {TokenVariable}",
            StatusCode.Unavailable when refused.Status.Detail.Contains("TLS") =>
                $"check that the server speaks TLS, and give its certificate or its issuer's with {caFile.Name}",
            StatusCode.Unavailable when refused.Status.Detail.Contains("HTTP port") => null,
            StatusCode.Unavailable when refused.Status.DebugException is not null =>
                $"start a server with `twin serve`, and give {server.Name} the address on its `gRPC:` line",
            _ => null,
        };
        if (remedy is not null)
        {
            Messages.Note(remedy);
        }
    }

    private TwinClient Connect(ParseResult parsed)
    {
        var options = new TwinClientOptions
        {
            Token = ReadToken(parsed.GetValue(tokenFile)),
            TrustedCertificates = parsed.GetValue(caFile) is { } path ? ReadCertificates(path) : null,
            RetryFor = ReadRetryFor(parsed) ?? DefaultRetryFor,
        };
        string? flag = parsed.GetValue(server);
        try
        {
            return new TwinClient(flag ?? Environment.GetEnvironmentVariable(ServerVariable) ?? DefaultServer, options);
        }
        catch (ArgumentException bad)
        {
            throw new InputException(flag is null ? ServerVariable : server.Name, bad.Message);
        }
    }

    private string? ReadToken(string? path)
    {
        string? token = (path is null ? Environment.GetEnvironmentVariable(TokenVariable) : ReadText(path))?.Trim();
        return token.AsSpan().ContainsAnyExceptInRange('!', '~') || (path is not null && token is "")
            ? throw new InputException(path is null ? TokenVariable : tokenFile.Name, "a token is one word of ASCII")
            : token;
    }

    private X509Certificate2Collection ReadCertificates(string path)
    {
        X509Certificate2Collection trusted = [];
        try
        {
            trusted.ImportFromPem(ReadText(path));
        }
        catch (CryptographicException)
        {
            trusted.Clear();
        }

        return trusted.Count > 0
            ? trusted
            : throw new InputException(caFile.Name, $"{Problems.Quote(path)} holds no usable PEM certificate");
    }
}
