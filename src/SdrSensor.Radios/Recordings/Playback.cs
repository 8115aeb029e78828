using System.Globalization;

namespace SdrSensor.Radios.Recordings;

/// <summary>How a recording will be read, once the flags have had their say and nothing is missing.</summary>
/// <param name="Encoding">How the samples are stored.</param>
/// <param name="SampleRateHz">Their rate.</param>
/// <param name="Segments">Their runs, each with its centre frequency.</param>
/// <param name="Provenance">Those values and where each came from, for the log.</param>
internal sealed record Playback(SampleEncoding Encoding, double SampleRateHz, IReadOnlyList<Segment> Segments, string Provenance)
{
    public static Playback Settle(Recording recording, RadioSettings settings, Action<string> warn)
    {
        SampleEncoding? given = GivenEncoding(recording, settings, warn);
        SampleEncoding encoding = given
            ?? recording.Encoding
            ?? throw new InvalidDataException($"its sample format is not known; give --sample-format ({SampleEncoding.Examples})");
        double rateHz = settings.SampleRateHz ?? recording.SampleRateHz ?? throw Unknown("sample rate", recording.RivalRatesHz, "--rate");
        if (rateHz is not (>= RadioSettings.LowestRateHz and <= RadioSettings.HighestRateHz))
        {
            throw new InvalidDataException(
                $"its sample rate is {rateHz} Hz; {RadioSettings.LowestRateHz} to {RadioSettings.HighestRateHz} Hz can be analysed"
            );
        }

        int untuned = recording.Segments.Count(segment => segment.CentreHz is null);
        if (settings.FrequencyHz is null && recording.HasCentre && untuned > 0)
        {
            warn($"{untuned} of its {recording.Segments.Count} captures have no core:frequency, and are left out");
            recording = recording with { Segments = [.. recording.Segments.Where(segment => segment.CentreHz is not null)] };
        }

        double[] centresHz =
        [
            .. recording.Segments.Select(segment =>
                settings.FrequencyHz ?? segment.CentreHz ?? throw Unknown("centre frequency", recording.RivalCentresHz, "--frequency")
            ),
        ];
        string centres = Hertz.Format(centresHz.Min()) + (centresHz.Max() > centresHz.Min() ? $" to {Hertz.Format(centresHz.Max())}" : "");
        string rateOrigin = settings.SampleRateHz is null ? recording.RateOrigin : "--rate or its setting";
        string centreOrigin = settings.FrequencyHz is null ? recording.CentreOrigin : "--frequency or its setting";
        string encodingOrigin = given is null ? recording.EncodingOrigin : "--sample-format or its setting";
        return new Playback(
            encoding,
            rateHz,
            [.. recording.Segments.Select((segment, index) => segment with { CentreHz = centresHz[index] })],
            string.Create(
                CultureInfo.InvariantCulture,
                $"rate {rateHz / 1e6:0.######} MS/s from {rateOrigin}, frequency {centres} from {centreOrigin}, format {encoding.Name} from {encodingOrigin}"
            )
        );
    }

    /// <summary>A header may have the sign or byte order wrong, as when signed bytes are put in a WAV, but not the size of a sample.</summary>
    private static SampleEncoding? GivenEncoding(Recording recording, RadioSettings settings, Action<string> warn)
    {
        if (settings.SampleFormat is not { } name)
        {
            return null;
        }

        SampleEncoding given = SampleEncoding.Parse(name)
            ?? throw new InvalidDataException($"the sample format '{name}' is not one of {SampleEncoding.Examples}");
        if (recording is { HasHeader: true, Encoding: { } stated } && (stated.Bytes != given.Bytes || stated.SpareBits > 0))
        {
            warn($"{recording.EncodingOrigin} says that its samples are {stated.Name}, so --sample-format {name} is not used");
            return null;
        }

        return given;
    }

    private static InvalidDataException Unknown(string quantity, IReadOnlyList<double> rivalsHz, string flag) =>
        new(
            rivalsHz.Count == 0
                ? $"its {quantity} is not known; give {flag}"
                : $"by its name its {quantity} could be {string.Join(" or ", rivalsHz.Select(Hertz.Format))}; give {flag}"
        );
}
