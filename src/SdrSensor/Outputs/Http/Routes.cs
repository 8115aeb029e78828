using System.Globalization;
using Microsoft.AspNetCore.Http;
using SdrSensor.Outputs.Minutes;

namespace SdrSensor.Outputs.Http;

/// <summary>The read-only HTTP interface. Every answer is made from reports that have been published, so no client can hold up the pipeline.</summary>
internal sealed class Routes(OutputContext context) : IDisposable
{
    private static readonly Dictionary<string, string> PageTypes = new() { [".html"] = "text/html", [".css"] = "text/css", [".js"] = "text/javascript" };

    private readonly Waterfall _waterfall = new();
    private readonly NodeMetrics _metrics = new(context.Running, Band.From(context.Settings).Watched);
    private readonly LastDay _day = new(context.Settings);
    private readonly PastRoutes _past = new(context);
    private volatile Shown? _latest;

    public void Show(Report report)
    {
        _waterfall.Add(report);
        _past.Show(report);
        IReadOnlyList<Reception> receptions = report.Cause == ReportCause.Sweep ? Reception.In(report) : _latest?.Receptions ?? [];
        _latest = new Shown(report, ReportJson.Format(report), receptions, context.Time.GetTimestamp());
        _day.Add(report);
    }

    public Task AnswerAsync(HttpContext http)
    {
        HttpResponse response = http.Response;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.ContentSecurityPolicy = "default-src 'self'; img-src data:";
        if (!HttpMethods.IsGet(http.Request.Method) && !HttpMethods.IsHead(http.Request.Method))
        {
            response.Headers.Allow = "GET, HEAD";
            return Answer.Plain(StatusCodes.Status405MethodNotAllowed, "read-only").SendAsync(response);
        }

        return http.Request.Path.Value switch
        {
            "/api/scan" => _past.ScanAsync(http),
            "/api/past" => _past.PastAsync(http),
            "/metrics" => SendMetricsAsync(response, _latest),
            _ => AnswerFrom(_latest, http).SendAsync(response),
        };
    }

    public void Dispose() => _past.Dispose();

    private static double? Frequency(HttpContext http, string name) =>
        Hertz.TryParse(http.Request.Query[name].ToString(), out double hertz) && hertz is >= 0 and <= 1e12 ? hertz : null;

    private static long SweepAfter(HttpContext http) => long.TryParse(http.Request.Query["after"], CultureInfo.InvariantCulture, out long sweep) ? sweep : 0;

    private static string Events(Report? report) => $"[{string.Join(',', report?.Show.Events.Select(told => ReportJson.Format(told, report)) ?? [])}]";

    /// <summary>One of the page's files, which are all that the assembly has of these types.</summary>
    private static Answer PartOfPage(string name)
    {
        if (!PageTypes.TryGetValue(Path.GetExtension(name), out string? type) || typeof(Routes).Assembly.GetManifestResourceStream(name) is not { } file)
        {
            return Answer.Plain(StatusCodes.Status404NotFound, "not found");
        }

        using var reader = new StreamReader(file);
        return new Answer(StatusCodes.Status200OK, $"{type}; charset=utf-8", reader.ReadToEnd());
    }

    private Answer AnswerFrom(Shown? latest, HttpContext http) =>
        http.Request.Path.Value switch
        {
            "/api/report" when latest is null => new Answer(StatusCodes.Status503ServiceUnavailable, Answer.Json, """{"error":"no report yet"}"""),
            "/api/report" => Answer.OfJson(IsOld(latest) ? ReportJson.Format(Withdrawal.Of(latest.Report)) : latest.Json),
            "/api/spectrum" => Answer.OfJson(_waterfall.After(SweepAfter(http), Frequency(http, "lowHz"), Frequency(http, "highHz"))),
            "/api/events" => Answer.OfJson(Events(latest?.Report)),
            "/api/day" => Answer.OfJson(_day.Json(context.Time.GetUtcNow())),
            "/healthz" when Trouble(latest) is { } trouble => Answer.Plain(StatusCodes.Status503ServiceUnavailable, trouble),
            "/healthz" => Answer.Plain(StatusCodes.Status200OK, "ok"),
            ['/', _, ..] and var path => PartOfPage(path[1..]),
            _ => PartOfPage("index.html"),
        };

    private async Task SendMetricsAsync(HttpResponse response, Shown? latest)
    {
        string metrics = await _metrics.RenderAsync(latest?.Report, latest?.Receptions ?? [], Trouble(latest) is null, IsOld(latest));
        await new Answer(StatusCodes.Status200OK, "text/plain; version=0.0.4; charset=utf-8", metrics).SendAsync(response);
    }

    private bool IsOld(Shown? latest) =>
        latest is not null && context.Time.GetElapsedTime(latest.Timestamp).TotalSeconds > context.Settings.Occupancy.StaleSeconds;

    private string? Trouble(Shown? latest) => Health.TroubleIn(latest?.Report, IsOld(latest));

    /// <summary>The latest report, with the levels of the latest sweep.</summary>
    private sealed record Shown(Report Report, string Json, IReadOnlyList<Reception> Receptions, long Timestamp);
}
