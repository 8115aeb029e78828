using System.Globalization;
using System.Text.RegularExpressions;

namespace SdrSensor.Radios.Recordings;

/// <summary>What the file names of rtl_433, gqrx, SDR++ and SDR# say.</summary>
internal static partial class FileNames
{
    public static Recording Describe(string path)
    {
        string name = Path.GetFileName(path);
        if (Gqrx().Match(name) is { Success: true } gqrx)
        {
            double Number(int group) => double.Parse(gqrx.Groups[group].Value, CultureInfo.InvariantCulture);
            return new Recording(path, new SampleEncoding('f', 4), Number(2), [new Segment(0, null, Number(1))]);
        }

        double? frequencyHz = null;
        double? rateHz = null;
        foreach (Match match in Quantity().Matches(name))
        {
            double value = Hertz.Scale(match.Groups["number"].Value, match.Groups["prefix"].Value);

            // As in rtl_433, a bare "k" is a rate and a bare "M" a frequency. A second, small "M" can only be the rate.
            (frequencyHz, rateHz) = (match.Groups["prefix"].Value + match.Groups["unit"].Value).ToUpperInvariant() switch
            {
                "" => (frequencyHz, rateHz),
                "M" when frequencyHz > value && value <= RadioSettings.HighestRateHz => (frequencyHz, rateHz ?? value),
                "M" or "G" or [.., 'H', 'Z'] => (value, rateHz),
                _ => (frequencyHz, value),
            };
        }

        return new Recording(
            path,
            SampleEncoding.Parse(Path.GetExtension(name).TrimStart('.')),
            rateHz,
            [new Segment(0, null, frequencyHz)]
        );
    }

    [GeneratedRegex("gqrx_[0-9]{8}_[0-9]{6}_([0-9]+)_([0-9]+)_fc", RegexOptions.IgnoreCase)]
    private static partial Regex Gqrx();

    [GeneratedRegex(
        @"(?<![a-z0-9])(?<number>[0-9]+(\.[0-9]+)?) ?(?<prefix>[kmg]?)(?<unit>hz|sps)?(?![a-z0-9]|(?<=[0-9])\.[0-9])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Quantity();
}
