using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace SdrSensor.Outputs.Http;

/// <summary>The read-only HTTP interface. Every answer is made from the latest report, so no client can hold up the pipeline.</summary>
internal sealed class Routes(OutputContext context)
{
    private const string Json = "application/json; charset=utf-8";
    private const string Text = "text/plain; charset=utf-8";

    private readonly Waterfall _waterfall = new();
    private readonly NodeMetrics _metrics = new(context.Running, Band.From(context.Settings).Watched);
    private readonly LastDay _day = new(context.Settings);
    private volatile Shown? _latest;

    public void Show(Report report)
    {
        _waterfall.Add(report);
        _latest = new Shown(report, ReportJson.Format(report), context.Time.GetTimestamp());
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
            return SendAsync(response, StatusCodes.Status405MethodNotAllowed, Text, "read-only\n");
        }

        Shown? latest = _latest;
        return http.Request.Path.Value switch
        {
            "/" => SendResourceAsync(response, "index.html", "text/html"),
            "/page.css" => SendResourceAsync(response, "page.css", "text/css"),
            "/page.js" or "/plots.js" or "/words.js" => SendResourceAsync(response, http.Request.Path.Value[1..], "text/javascript"),
            "/api/report" when latest is null => SendAsync(
                response,
                StatusCodes.Status503ServiceUnavailable,
                Json,
                """{"error":"no report yet"}"""
            ),
            "/api/report" when IsOld(latest) => SendAsync(response, StatusCodes.Status200OK, Json, ReportJson.Format(Withdrawal.Of(latest.Report))),
            "/api/report" => SendAsync(response, StatusCodes.Status200OK, Json, latest.Json),
            "/api/spectrum" => SendAsync(
                response,
                StatusCodes.Status200OK,
                Json,
                _waterfall.After(long.TryParse(http.Request.Query["after"], CultureInfo.InvariantCulture, out long sweep) ? sweep : 0, Frequency(http, "lowHz"), Frequency(http, "highHz"))
            ),
            "/api/events" => SendAsync(
                response,
                StatusCodes.Status200OK,
                Json,
                $"[{string.Join(',', latest?.Report.Show.Events.Select(told => ReportJson.Format(told, latest.Report)) ?? [])}]"
            ),
            "/api/day" => SendAsync(response, StatusCodes.Status200OK, Json, _day.Json(context.Time.GetUtcNow())),
            "/healthz" when Trouble(latest) is { } trouble => SendAsync(
                response,
                StatusCodes.Status503ServiceUnavailable,
                Text,
                trouble + "\n"
            ),
            "/healthz" => SendAsync(response, StatusCodes.Status200OK, Text, "ok\n"),
            "/metrics" => SendMetricsAsync(response, latest),
            _ => SendAsync(response, StatusCodes.Status404NotFound, Text, "not found\n"),
        };
    }

    private static double? Frequency(HttpContext http, string name) =>
        Hertz.TryParse(http.Request.Query[name].ToString(), out double hertz) && hertz is >= 0 and <= 1e12 ? hertz : null;

    private static Task SendAsync(HttpResponse response, int status, string type, string body)
    {
        response.StatusCode = status;
        response.ContentType = type;
        return response.WriteAsync(body);
    }

    private static async Task SendResourceAsync(HttpResponse response, string name, string type)
    {
        response.ContentType = $"{type}; charset=utf-8";
        await using Stream resource = typeof(Routes).Assembly.GetManifestResourceStream(name)!;
        await resource.CopyToAsync(response.Body);
    }

    private async Task SendMetricsAsync(HttpResponse response, Shown? latest) =>
        await SendAsync(
            response,
            StatusCodes.Status200OK,
            "text/plain; version=0.0.4; charset=utf-8",
            await _metrics.RenderAsync(latest?.Report, Trouble(latest) is null, IsOld(latest))
        );

    private bool IsOld(Shown? latest) =>
        latest is not null && context.Time.GetElapsedTime(latest.Timestamp).TotalSeconds > context.Settings.Occupancy.StaleSeconds;

    private string? Trouble(Shown? latest) =>
        latest is null ? "starting: there is no report yet"
        : latest.Report.Tally.IsRadioLost ? "radio-lost: the radio is not delivering samples"
        : IsOld(latest) || latest.Report.Channels.Any(status => status.Reason == "stale")
            ? "stale: decisions have stopped, or are older than Occupancy:StaleSeconds"
        : latest.Report.Channels is { Count: > 0 } channels && channels.All(status => status.Reason == "dead-stream")
            ? "dead-stream: the radio's samples hold no noise"
        : latest.Report.Tally.Deafness is { } deafness ? $"deaf: {deafness}; check the antenna"
        : null;

    private sealed record Shown(Report Report, string Json, long Timestamp);
}
