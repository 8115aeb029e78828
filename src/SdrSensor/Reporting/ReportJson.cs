using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace SdrSensor.Reporting;

/// <summary>A report as one line of JSON. Programs are written against this: fields may be added, but never changed.</summary>
internal static class ReportJson
{
    public const int Schema = 1;

    public static string Format(Report report) =>
        Object(json =>
        {
            json.WriteNumber("schema", Schema);
            json.WriteString("time", Format(report.Time));
            json.WriteString("node", report.Node);
            json.WriteString("source", report.Source);
            json.WriteString("cause", report.Cause.KebabName());
            json.Number("clippedFraction", report.ClippedFraction, 5);
            json.Objects("channels", report.Channels, status => Write(json, status, report.DbmOffset));
            json.Objects("emitters", report.Emitters, emitter => Write(json, emitter, report.Show.Names.GetValueOrDefault(emitter), report.DbmOffset));
            if (report.Show.Known is { } known)
            {
                json.Objects("known", known, status => Write(json, status));
            }
        });

    /// <summary>One event's object, on the node that a report is from.</summary>
    public static string Format(ShowEvent told, Report report) =>
        Object(json =>
        {
            json.WriteString("event", told.Kind.KebabName());
            json.WriteNumber("sequence", told.Sequence);
            json.WriteString("time", Format(told.Time));
            json.WriteString("node", report.Node);
            json.WriteString("name", told.Stay.Name);
            json.Number("frequencyHz", told.FrequencyHz, 0);
            json.WriteString("firstHeard", Format(told.Stay.Since));
            json.WriteString("lastHeard", Format(told.Stay.LastHeard));
            json.WriteStartObject("emitter");
            Write(json, told.Stay.Emitter, null, report.DbmOffset);
            json.WriteEndObject();
        });

    /// <summary>One channel's object, with the time of the report that it is from.</summary>
    public static string Format(ChannelStatus status, Report report) =>
        Object(json =>
        {
            Write(json, status, report.DbmOffset);
            json.WriteString("time", Format(report.Time));
        });

    public static string Format(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static string Name<T>(this T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();

    public static string KebabName<T>(this T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static string Object(Action<Utf8JsonWriter> writeMembers)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void Write(Utf8JsonWriter json, ChannelStatus status, double? dbmOffset)
    {
        json.WriteString("channel", status.Channel.Name);
        json.Number("lowHz", status.Channel.LowHz, 0);
        json.Number("highHz", status.Channel.HighHz, 0);
        json.WriteString("state", status.State.Name());
        json.WriteString("reason", status.Reason);
        json.Number("coverage", Math.Floor(status.Coverage * 1000) / 1000, 3);
        json.Number("clearForSeconds", Math.Floor(status.ClearFor.TotalSeconds), 0);
        json.WriteBoolean("available", status.Available);
        if (status.SensitivityDbfs is { } dbfs)
        {
            json.Number("sensitivityDbfs", dbfs, 1);
            if (dbmOffset is not null)
            {
                json.Number("sensitivityDbm", dbfs + dbmOffset, 1);
            }
        }
    }

    private static void Write(Utf8JsonWriter json, KnownStatus status)
    {
        json.WriteString("name", status.Name);
        json.Number("frequencyHz", status.FrequencyHz, 0);
        json.WriteString("state", status.State.KebabName());
        json.WriteBoolean("backup", status.IsBackup);
        if (status.IsMuted)
        {
            json.WriteBoolean("muted", true);
        }

        if (status.Since is { } since)
        {
            json.WriteString("since", Format(since));
        }
    }

    private static void Write(Utf8JsonWriter json, Emitter emitter, string? name, double? dbmOffset)
    {
        json.Number("frequencyHz", emitter.FrequencyHz, 0);
        if (name is not null)
        {
            json.WriteString("name", name);
        }

        json.WriteString("class", emitter.Class.Name());
        json.Number("bandwidthHz", emitter.BandwidthHz, 0);
        json.Number("cn0DbHz", emitter.Cn0DbHz, 1);
        json.Number("powerDbfs", emitter.PowerDbfs, 1);
        if (dbmOffset is not null)
        {
            json.Number("powerDbm", emitter.PowerDbfs + dbmOffset, 1);
        }

        if (emitter.IsLowerBound)
        {
            json.WriteBoolean("lowerBound", true);
        }

        if (emitter.CopyOfHz is not null)
        {
            json.Number("copyOfHz", emitter.CopyOfHz, 0);
        }

        if (emitter.ProductOfHz is { } sources)
        {
            json.WriteStartArray("productOfHz");
            sources.ToList().ForEach(hz => json.WriteNumberValue(Math.Round(hz)));
            json.WriteEndArray();
        }

        json.Number("tp", emitter.Tp, 2);
        json.Number("ta", emitter.Ta, 4);
        json.WriteStartArray("decidedBy");
        emitter.DecidedBy.ToList().ForEach(json.WriteStringValue);
        json.WriteEndArray();
    }

    private static void Number(this Utf8JsonWriter json, string name, double? value, int decimals)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, Math.Round(number, decimals) + 0.0); // Adding zero turns -0 into 0.
        }
        else
        {
            json.WriteNull(name);
        }
    }

    private static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
