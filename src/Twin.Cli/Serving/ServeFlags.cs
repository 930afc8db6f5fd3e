using System.CommandLine;
using System.Net;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using Twin.Cli.Common;
using Twin.Formats;
using Twin.Hosting;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Server;
using Command = System.CommandLine.Command;

namespace Twin.Cli.Serving;

/// <summary>The flags of every command that runs a server.</summary>
internal sealed class ServeFlags
{
    private const int MaxHistoryMb = 16_384;

    private readonly ServeSecurityFlags security = new();

    private readonly Option<string> host = new("--host")
    {
        Description = "The IP address to listen on; 0.0.0.0 or :: for all.",
        HelpName = "address",
        DefaultValueFactory = _ => "127.0.0.1",
    };

    private readonly Option<int> port = new("--port")
    {
        Description = "The port for gRPC; 0 picks a free one.",
        DefaultValueFactory = _ => ServerOptions.DefaultGrpcPort,
    };

    private readonly Option<int> httpPort = new("--http-port")
    {
        Description = "The port for browsers, JSON, gRPC-Web, metrics and health; 0 picks a free one.",
        HelpName = "port",
        DefaultValueFactory = _ => ServerOptions.DefaultHttpPort,
    };

    private readonly Option<string> clock = new Option<string>("--clock")
    {
        Description = "How blocks advance: with the wall clock (the default), as fast as possible, or only by Step.",
    }.AcceptOnlyFromAmong([.. Flags.ClockModes.Keys]);

    private readonly Option<double?> speed = Flags.Speed();

    private readonly Option<bool> paused = new("--paused") { Description = "Start paused." };

    private readonly Option<bool> wait = new("--wait")
    {
        Description = "Start with the first subscriber, so that it sees the first block.",
    };

    private readonly Option<int> historyMb = new("--history-mb")
    {
        Description = "MiB of frames that each twin keeps, for subscribers that lag or resume.",
        HelpName = "size",
        DefaultValueFactory = _ => (int)(new HostLimits().HistoryBytes >> 20),
    };

    private readonly Option<double?> realTimeCores = Flags.Number(
        "--real-time-cores", 0, double.MaxValue, "cores",
        "Cores that real-time twins may use together. [default: 70% of the machine's]");

    private readonly Option<string> logFormat = new Option<string>("--log-format")
    {
        Description = "Of the log on standard error.",
        DefaultValueFactory = _ => "text",
    }.AcceptOnlyFromAmong("text", "json");

    public void AddTo(Command command)
    {
        Option[] options =
        [
            clock, speed, paused, wait, host, port, httpPort, .. security.Options, historyMb, realTimeCores, logFormat,
        ];
        Array.ForEach(options, command.Options.Add);
    }

    /// <summary>Only the fields that flags set.</summary>
    public ClockState ReadClock(ParseResult parsed)
    {
        var state = new ClockState();
        if (parsed.GetValue(clock) is { } mode)
        {
            state.Mode = Flags.ClockModes[mode];
        }

        if (parsed.GetValue(speed) is { } factor)
        {
            state.Speed = factor;
        }

        if (parsed.GetValue(paused))
        {
            state.Paused = true;
        }

        return state;
    }

    public bool Waits(ParseResult parsed) => parsed.GetValue(wait);

    /// <summary>A twin that the operator named, with the clock that the flags ask for.</summary>
    public NewTwin ReadTwin(ParseResult parsed, string id, Func<IBlockSource> createSource) => new(id, createSource)
    {
        Clock = ReadClock(parsed),
        WaitsForSubscriber = Waits(parsed),
        IsGuaranteed = true,
    };

    public ServerOptions ReadServer(ParseResult parsed)
    {
        var problems = new Problems();
        bool logsJson = parsed.GetValue(logFormat) == "json";
        var options = new ServerOptions
        {
            Host = ReadHost(parsed.GetRequiredValue(host), problems),
            GrpcPort = ReadWithin(parsed, port, 0, IPEndPoint.MaxPort, problems),
            HttpPort = ReadWithin(parsed, httpPort, 0, IPEndPoint.MaxPort, problems),
            Limits = new() { HistoryBytes = (long)ReadWithin(parsed, historyMb, 1, MaxHistoryMb, problems) << 20 },
            AddLogging = logging => AddConsole(logging, logsJson),
        };
        if (options.GrpcPort == options.HttpPort && options.GrpcPort != 0)
        {
            problems.Error(httpPort.Name, $"must differ from {port.Name}, since gRPC needs a port to itself");
        }

        if (parsed.GetValue(realTimeCores) is { } cores)
        {
            options = options with { Limits = options.Limits with { RealTimeCores = cores } };
        }

        options = security.Read(parsed, options, problems);
        problems.ThrowIfErrors();
        return options;
    }

    private static int ReadWithin(ParseResult parsed, Option<int> option, int min, int max, Problems problems)
    {
        int value = parsed.GetValue(option);
        if (value < min || value > max)
        {
            problems.Error(option.Name, $"must be from {min} to {max}, not {value}");
        }

        return value;
    }

    private static void AddConsole(ILoggingBuilder logging, bool asJson)
    {
        if (asJson)
        {
            logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("O", true));
        }
        else
        {
            logging.AddSimpleConsole(text => (text.TimestampFormat, text.SingleLine) = ("HH:mm:ss ", true));
        }

        // A log that nobody reads must not block a twin.
        logging.AddConsole(console => (console.LogToStandardErrorThreshold, console.QueueFullMode) =
            (LogLevel.Trace, ConsoleLoggerQueueFullMode.DropWrite));
    }

    private IPAddress ReadHost(string text, Problems problems)
    {
        if (IPAddress.TryParse(text, out IPAddress? address))
        {
            return address;
        }

        if (!text.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            problems.Error(host.Name, $"{Problems.Quote(text)} is not an IP address such as 127.0.0.1, 0.0.0.0 or ::");
        }

        return IPAddress.Loopback;
    }
}
