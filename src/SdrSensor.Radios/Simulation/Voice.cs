using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using SdrSensor.Radios.Recordings;

namespace SdrSensor.Radios.Simulation;

/// <summary>Speech as an analog microphone sends it: pre-emphasised, compressed 2:1, and scaled to a peak deviation of 1 Hz.</summary>
internal static class Voice
{
    private const double PreEmphasisSeconds = 50e-6;
    private const double CompressorSeconds = 0.01;
    private const double SyntheticRateHz = 48_000;
    private static readonly ConcurrentDictionary<string, PhaseLoop> Cache = new();

    /// <param name="wavPath">Recorded speech; null for the synthetic voice.</param>
    public static PhaseLoop Load(string? wavPath) => Cache.GetOrAdd(wavPath ?? "", path =>
        {
            (double[] audio, double rateHz) = path.Length == 0 ? (Synthesise(), SyntheticRateHz) : Read(path);
            return PhaseLoop.FromFrequencies(Process(audio, rateHz), rateHz);
        });

    private static double[] Process(double[] audio, double rateHz)
    {
        double previous = 0;
        double level = 0;
        double quiet = 1e-3 * audio.Max(Math.Abs) + 1e-9;
        double[] sent =
        [
            .. audio.Select(sample =>
            {
                double emphasised = sample + ((sample - previous) * PreEmphasisSeconds * rateHz);
                previous = sample;
                level += (Math.Abs(emphasised) - level) / (CompressorSeconds * rateHz);
                return emphasised / Math.Sqrt(level + quiet);
            }),
        ];

        // The limiter clips the compressor's overshoots.
        double peak = sent.Select(Math.Abs).Order().ElementAt((int)(0.999 * (sent.Length - 1))) + 1e-12;
        return [.. sent.Select(sample => Math.Clamp(sample / peak, -1, 1))];
    }

    /// <summary>Syllables of a gliding pitch under two formants, with gaps between them and a longer pause after every fourth.</summary>
    private static double[] Synthesise()
    {
        var random = new Random(1);
        List<double> audio = [];
        for (int syllable = 1; syllable <= 12; syllable++)
        {
            double pitchHz = random.Next(100, 220);
            double glide = (random.NextDouble() - 0.5) / 2;
            double first = random.Next(350, 800);
            double second = random.Next(1000, 2400);
            double cycles = 0;
            double[] harmonics =
            [
                .. Enumerable
                    .Range(1, (int)(3400 / pitchHz))
                    .Select(h => Resonance(h * pitchHz, first) + (0.3 * Resonance(h * pitchHz, second))),
            ];
            for (int n = 0, length = (int)(SyntheticRateHz * random.Next(120, 260) / 1000); n < length; n++)
            {
                cycles += pitchHz * (1 + (glide * n / length)) / SyntheticRateHz;
                double sum = 0;
                for (int h = 0; h < harmonics.Length; h++)
                {
                    sum += harmonics[h] * Math.Sin((Math.Tau * (h + 1) * cycles) + (h * h));
                }

                audio.Add(sum * Math.Pow(Math.Sin(Math.PI * n / length), 2));
            }

            audio.AddRange(new double[(int)(SyntheticRateHz * (syllable % 4 == 0 ? 0.3 : 0.03))]);
        }

        return [.. audio];
    }

    private static double Resonance(double hertz, double formantHz) => 1 / (1 + Math.Pow((hertz - formantHz) / 150, 2));

    private static (double[] Audio, double RateHz) Read(string path)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            var wav = WavHeader.Read(file);
            if (wav.Encoding != new SampleEncoding('i', 2) || wav.Channels == 0 || wav.Data.Length is not (> 1000 and < 50_000_000))
            {
                throw new InvalidDataException("speech must be 16-bit PCM, from 1 kB to 50 MB");
            }

            byte[] bytes = new byte[wav.Data.Length.Value];
            file.Position = wav.Data.Offset;
            file.ReadExactly(bytes);
            return (
                [
                    .. MemoryMarshal
                        .Cast<byte, short>(bytes)
                        .ToArray()
                        .Where((_, n) => n % wav.Channels == 0)
                        .Select(sample => sample / 32768.0),
                ],
                wav.SampleRateHz
            );
        }
        catch (Exception e) when (e is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: {JsonText.Describe(e)}", e);
        }
    }
}
