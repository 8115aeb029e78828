using System.Globalization;
using System.Text.RegularExpressions;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using Microsoft.Data.Sqlite;
using SdrSensor.Outputs.History;
using SdrSensor.Outputs.Minutes;
using SdrSensor.Outputs.Rewind;

namespace SdrSensor.Outputs.Http;

/// <summary>
/// The routes that go back in time. A week takes seconds to read, so questions are answered one at a time, on a thread that is not
/// the pool's and a connection that is not the history's. However many come, they cost the sensing no more than one busy thread does.
/// </summary>
internal sealed partial class PastRoutes(OutputContext context) : IDisposable
{
    public const int MostWaiting = 8;

    private const int MostColumns = 1200;

    private readonly Band _band = Band.From(context.Settings);
    private readonly MinuteRecorder _recorder = new(context.Settings.Occupancy.StaleSeconds);
    private readonly ConcurrencyLimiter _turns = new(new ConcurrencyLimiterOptions { PermitLimit = 1, QueueLimit = MostWaiting });

    public void Show(Report report) => _recorder.Add(report);

    /// <summary><c>/api/scan</c>: the file of <c>history --spectrum</c>.</summary>
    public Task ScanAsync(HttpContext http) =>
        AnswerAsync(http, ["format", "statistic"], (period, asked) =>
        {
            string format = OneOf(http, "format", PastScan.Formats);
            string statistic = OneOf(http, "statistic", PastScan.StatisticNames);
            return archive =>
            {
                PastSpectrum past = archive.Read(period, asked);
                if (past.IsEmpty)
                {
                    return Answer.Plain(StatusCodes.Status404NotFound, past.DescribeEmptiness(context.Time.LocalTimeZone));
                }

                var scan = PastScan.Of(past, statistic, format, context.Time.LocalTimeZone);
                string Stamp(DateTimeOffset time) => $"{TimeZoneInfo.ConvertTime(time, context.Time.LocalTimeZone):yyyyMMdd-HHmm}";
                IHeaderDictionary headers = http.Response.Headers;
                headers.ContentDisposition = $"attachment; filename=\"scan-{statistic}-{Stamp(period.From)}-to-{Stamp(period.To)}-{format}.csv\"";
                headers["Scan-Watched-Percent"] = past.WatchedPercent.ToString(CultureInfo.InvariantCulture);
                headers["Scan-Unit"] = past.Unit;
                headers["Scan-Warning"] = scan.Warnings.Count > 0 ? string.Join(". ", scan.Warnings) : default;
                return new Answer(StatusCodes.Status200OK, "text/csv; charset=utf-8", scan.Text);
            };
        });

    /// <summary><c>/api/past</c>: a period's spectrum, waterfall and levels, cut down to a screen.</summary>
    public Task PastAsync(HttpContext http) =>
        AnswerAsync(http, ["columns"], (period, asked) =>
        {
            string width = Value(http, "columns") ?? $"{MostColumns}";
            int most = int.TryParse(width, CultureInfo.InvariantCulture, out int count) && count is >= 1 and <= MostColumns
                ? count
                : throw new InputException(StrictBinder.Invalid("columns", width, $"a whole number from 1 to {MostColumns}"));
            IReadOnlyList<(double LowHz, double HighHz)> spans = asked ?? TvChannel.Join(_band.Swept, 0);
            return archive => Answer.OfJson(PastJson.Of(archive, period, spans, most));
        });

    public void Dispose() => _turns.Dispose();

    private static string? Value(HttpContext http, string name) => http.Request.Query[name].ToString() is { Length: > 0 } value ? value : null;

    /// <summary>The first is the default.</summary>
    private static string OneOf(HttpContext http, string name, string[] allowed) =>
        (Value(http, name) ?? allowed[0]) is var value && allowed.Contains(value)
            ? value
            : throw new InputException(StrictBinder.Invalid(name, value, string.Join(", ", allowed)));

    /// <summary>The plus of an offset, typed into an address as it is, arrives as a space.</summary>
    private static string Time(HttpContext http, string name, string otherwise) => LostPlus().Replace(Value(http, name) ?? otherwise, "+");

    [GeneratedRegex("(?<=[0-9]{2}:[0-9]{2}(?:[.][0-9]+)?) (?=[0-9]{2}:?[0-9]{2}$)")]
    private static partial Regex LostPlus();

    /// <param name="http">The request.</param>
    /// <param name="ownNames">The parameters that the route has besides the period and the channels.</param>
    /// <param name="understand">Checks the question, which takes no turn, and gives what will answer it.</param>
    private async Task AnswerAsync(HttpContext http, string[] ownNames, Func<Period, IReadOnlyList<(double, double)>?, Func<Archive, Answer>> understand)
    {
        Answer answer;
        try
        {
            string[] names = ["from", "to", "channels", .. ownNames];
            if (http.Request.Query.Keys.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
            {
                throw new InputException($"there is no parameter '{unknown}'; allowed: {string.Join(", ", names)}");
            }

            var period = Period.Parse(Time(http, "from", PastScan.DefaultFrom), Time(http, "to", "now"), context.Time, "");
            answer = await InTurnAsync(http, understand(period, Asked(Value(http, "channels"))));
        }
        catch (InputException e)
        {
            answer = Answer.Plain(StatusCodes.Status400BadRequest, e.Message);
        }

        await answer.SendAsync(http.Response);
    }

    private IReadOnlyList<(double LowHz, double HighHz)>? Asked(string? list)
    {
        try
        {
            return ChannelChoice.Parse(list, _band.Plan) is { IsEmpty: false } choice ? choice.Spans : null;
        }
        catch (FormatException e)
        {
            throw new InputException($"channels is '{list}': {e.Message}", e);
        }
    }

    /// <summary>The turn ends before the answer is sent, so that a slow client keeps nobody waiting.</summary>
    private async Task<Answer> InTurnAsync(HttpContext http, Func<Archive, Answer> read)
    {
        CancellationToken aborted = http.RequestAborted;
        using RateLimitLease turn = await _turns.AcquireAsync(cancellationToken: aborted);
        if (!turn.IsAcquired)
        {
            http.Response.Headers.RetryAfter = "5";
            return Answer.Plain(StatusCodes.Status503ServiceUnavailable, "busy: too many questions about the past are waiting; try again shortly");
        }

        return await Task.Factory.StartNew(() => Read(read, aborted), aborted, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    private Answer Read(Func<Archive, Answer> read, CancellationToken aborted)
    {
        List<PackedSummary> recent = _recorder.Recent();
        string? path = HistoryOutput.PathOf(context.Settings);
        try
        {
            using HistoryDatabase? database = File.Exists(path) ? HistoryDatabase.Read(path) : null;
            return read(new Archive(database?.Spectrum, recent, aborted));
        }
        catch (Exception e) when (e is SqliteException or IOException or InvalidDataException or InvalidOperationException)
        {
            return Answer.Plain(StatusCodes.Status500InternalServerError, $"the history cannot be read: {e.Message}");
        }
    }
}
