using System.Runtime.CompilerServices;
using System.Text;
using Microsoft.AspNetCore.Http;
using Twin.Hosting.Twins;
using Twin.Protocol;
using Twin.Simulation.Statistics;

namespace Twin.Server.Telemetry;

/// <summary>
/// The metrics that are labelled with a twin's id. OpenTelemetry never frees a cumulative series, and takes no new one
/// after 2,000, so these are written straight from the twins that exist, ahead of its page.
/// </summary>
internal sealed class TwinSeries
{
    private static readonly Family[] Families =
    [
        new("twin_blocks", true, "Blocks published.", (_, sums) => sums.Blocks),
        new("twin_late_blocks", true, "Blocks published after their end.", (_, sums) => sums.LateBlocks),
        new("twin_cut_short_blocks", true, "Blocks whose solve a deadline cut short.", (_, sums) => sums.CutShort),
        new("twin_held_blocks", true, "Blocks with no time for a solve.", (_, sums) => sums.HeldBlocks),
        new("twin_lag_seconds", false, "How late the last block was.", (_, sums) => sums.LagS),
        new("twin_sum_rate_bps_hz", false, "Of the last block.", (_, sums) => sums.SumRateBpsHz),
        new("twin_users", false, "Users that exist.", (twin, _) => twin.Feed.Describe().UserCount),
        new("twin_subscribers", false, "Open subscriptions.", (twin, _) => twin.Feed.SubscriberCount),
    ];

    private readonly ConditionalWeakTable<HostedTwin, Totals> totals = [];
    private readonly TwinHost host;

    public TwinSeries(TwinHost host)
    {
        this.host = host;
        host.Adding += twin => twin.Frames.Subscribe(totals.GetOrCreateValue(twin).Add);
    }

    public async Task PrependAsync(HttpContext context, RequestDelegate exporter)
    {
        // The exporter chooses the format, and its page must come last and uncompressed.
        context.Request.Headers.AcceptEncoding = default;
        HttpResponse response = context.Response;
        Stream body = response.Body;
        using var page = new MemoryStream();
        response.Body = page;
        await exporter(context);
        await response.BodyWriter.FlushAsync();
        response.Body = body;
        if (response is { StatusCode: StatusCodes.Status200OK, ContentType: { } format })
        {
            await response.WriteAsync(Write(isOpenMetrics: format.Contains("openmetrics")));
            await body.WriteAsync(page.GetBuffer().AsMemory(0, (int)page.Length));
        }
    }

    private string Write(bool isOpenMetrics)
    {
        var text = new StringBuilder();
        foreach (var family in host.Twins.SelectMany(Read, (twin, sample) => (Twin: twin, Sample: sample))
            .GroupBy(entry => (Name: entry.Sample.Family, entry.Sample.IsCounter, entry.Sample.Help)))
        {
            (string name, bool isCounter, string help) = family.Key;
            string series = isCounter ? $"{name}_total" : name, title = isOpenMetrics ? name : series;
            text.Append($"# TYPE {title} {(isCounter ? "counter" : "gauge")}\n# HELP {title} {help}\n");
            foreach ((HostedTwin twin, Sample sample) in family)
            {
                // No character of a twin's id needs escaping.
                string labels = $"{{otel_scope_name=\"{TwinMetrics.MeterName}\",twin=\"{twin.Id}\"{sample.Labels}}}";
                text.Append($"{series}{labels} {sample.Value}\n");
                if (isCounter && isOpenMetrics)
                {
                    text.Append($"{name}_created{labels} {totals.GetOrCreateValue(twin).CreatedUnixS}\n");
                }
            }
        }

        return text.ToString();
    }

    private IEnumerable<Sample> Read(HostedTwin twin)
    {
        Totals sums = totals.GetOrCreateValue(twin);
        return Families
            .Select(family => new Sample(family.Name, family.IsCounter, family.Help, "", family.Read(twin, sums)))
            .Concat(sums.Kpis.Read(twin.Feed));
    }

    private sealed record Family(string Name, bool IsCounter, string Help, Func<HostedTwin, Totals, double> Read);

    /// <summary>A twin's thread only adds to plain fields, which are read at a scrape.</summary>
    private sealed class Totals
    {
        public double CreatedUnixS { get; } = (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

        public KpiSeries Kpis { get; } = new();

        public long Blocks { get; private set; }

        public long LateBlocks { get; private set; }

        public long CutShort { get; private set; }

        public long HeldBlocks { get; private set; }

        public double LagS { get; private set; }

        public double SumRateBpsHz { get; private set; }

        public void Add(Frame frame)
        {
            Blocks++;
            Kpis.Add(frame);
            LateBlocks += frame.Late ? 1 : 0;
            var solves = BlockSolves.Of(frame);
            CutShort += solves.IsCutShort ? 1 : 0;
            HeldBlocks += solves.IsHeld ? 1 : 0;
            (LagS, SumRateBpsHz) = (frame.LagUs / 1e6, frame.SumRateBpsHz);
        }
    }
}
