using System.CommandLine;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Twin.Formats;
using Twin.Formats.Files;
using Twin.Server;

namespace Twin.Cli.Serving;

/// <summary>
/// The flags that say who may use a server. No token is a flag's value, where other users could read it.
/// </summary>
internal sealed class ServeSecurityFlags
{
    public const string AllowUnauthenticatedFlag = "--allow-unauthenticated";

    private const string ReaderVariable = "TWIN_READER_TOKEN";
    private const string ControllerVariable = "TWIN_CONTROLLER_TOKEN";
    private const int MaxTokenCharacters = 4096;

    private readonly Option<string> certificate =
        FileOption("--tls-cert", "A PEM certificate, then its chain: TLS on both ports.");
    private readonly Option<string> key =
        FileOption("--tls-key", "Its PEM private key, unless that is in the same file.");

    private readonly Option<string> readerToken =
        FileOption("--reader-token-file", $"Holds the token that may watch twins. [default: ${ReaderVariable}]");

    private readonly Option<string> controllerToken =
        FileOption(
            "--controller-token-file", $"Holds the token that may change them too. [default: ${ControllerVariable}]");

    private readonly Option<bool> allowUnauthenticated = new(AllowUnauthenticatedFlag)
    {
        Description = "Listen beyond loopback with no token, so that anyone who reaches the server controls it.",
    };

    private readonly Option<string[]> allowedOrigins = new("--allow-origin")
    {
        Description = "Let pages of this site call the server, such as http://localhost:5173. Can be repeated.",
        HelpName = "origin",
    };

    public Option[] Options => [certificate, key, readerToken, controllerToken, allowUnauthenticated, allowedOrigins];

    public ServerOptions Read(ParseResult parsed, ServerOptions options, Problems problems)
    {
        options = options with
        {
            Certificates = ReadCertificates(parsed, problems),
            ReaderToken = ReadToken(parsed, readerToken, ReaderVariable, problems),
            ControllerToken = ReadToken(parsed, controllerToken, ControllerVariable, problems),
            AllowedOrigins =
                [.. (parsed.GetValue(allowedOrigins) ?? []).Select(origin => ReadOrigin(origin, problems))],
        };
        if (options.ReaderToken is { Length: > 0 } && options.ReaderToken == options.ControllerToken)
        {
            problems.Error(
                "", "the reader's token is the controller's too, so every reader could control; make them differ");
        }

        if (!IPAddress.IsLoopback(options.Host) && !options.UsesTokens && !parsed.GetValue(allowUnauthenticated))
        {
            problems.Error(
                "--host",
                $"on {options.Host}, anyone who reaches this machine could control its twins; set a token with "
                + $"{controllerToken.Name} or {ControllerVariable}, or add {allowUnauthenticated.Name}");
        }

        return options;
    }

    public static Option<string> FileOption(string name, string description) =>
        new(name) { Description = description, HelpName = "file" };

    private static string? ReadToken(ParseResult parsed, Option<string> file, string variable, Problems problems)
    {
        string? path = parsed.GetValue(file);
        string? token = (path is null ? Environment.GetEnvironmentVariable(variable) : ReadText(path, file))?.Trim();

        // An empty one is refused too: a secret that failed to load must not leave the server open.
        if (token is not null && (token.Length is 0 or > MaxTokenCharacters || token.Any(c => c is <= ' ' or > '~')))
        {
            problems.Error(
                path is null ? variable : file.Name,
                $"a token is one word of 1 to {MaxTokenCharacters} ASCII characters; try `openssl rand -hex 32`");
        }

        return token;
    }

    public static string ReadText(string path, Option<string> option)
    {
        try
        {
            using FileStream bytes = File.OpenRead(path);
            return TextFiles.ReadStart(bytes, path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(option.Name, $"cannot read {Problems.Quote(path)}: {failure.Message}");
        }
    }

    private string ReadOrigin(string text, Problems problems)
    {
        if (Uri.TryCreate(text, UriKind.Absolute, out Uri? site)
            && site is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "", Fragment: "" })
        {
            return site.GetLeftPart(UriPartial.Authority);
        }

        problems.Error(
            allowedOrigins.Name, $"{Problems.Quote(text)} is not an origin such as https://example.org:8443");
        return text;
    }

    private X509Certificate2Collection ReadCertificates(ParseResult parsed, Problems problems)
    {
        string? keyPath = parsed.GetValue(key);
        if (parsed.GetValue(certificate) is not { } path)
        {
            if (keyPath is not null)
            {
                problems.Error(key.Name, $"needs {certificate.Name} too");
            }

            return [];
        }

        try
        {
            string pem = ReadText(path, certificate);
            using X509Certificate2 own =
                X509Certificate2.CreateFromPem(pem, keyPath is null ? pem : ReadText(keyPath, key));
            if (own.Extensions.OfType<X509EnhancedKeyUsageExtension>().Any(IsNotForServers))
            {
                problems.Error(
                    certificate.Name, "the certificate is not for servers: its extended key usage lacks serverAuth");
            }

            // Windows cannot serve TLS with a key that was only read from PEM.
            X509Certificate2Collection chain = [];
            chain.ImportFromPem(pem);
            chain[0] = X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null);
            return chain;
        }
        catch (Exception unusable) when (unusable is CryptographicException or ArgumentException)
        {
            problems.Error(
                certificate.Name,
                $"needs a PEM certificate, and its unencrypted PEM key there or in {key.Name} ({unusable.Message})");
            return [];
        }
    }

    private static bool IsNotForServers(X509EnhancedKeyUsageExtension usage)
    {
        const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
        return !usage.EnhancedKeyUsages.Cast<Oid>().Any(oid => oid.Value == ServerAuthentication);
    }
}
