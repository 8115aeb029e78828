using SdrSensor.Sensing.Detectors;

namespace SdrSensor.Sensing.Scan;

/// <summary>
/// A zero-IF receiver adds 1/f noise and pickup to I and to Q separately. Each is a real signal, so its spectrum is
/// the same on both sides of the centre. That symmetric part is raised into the floor, which masks no frequency:
/// a transmitter is on one side only, or has an envelope that noise does not.
/// </summary>
internal sealed class DcArtefact(Survey survey, NoiseFloor floor, PeakScan peaks, Envelope envelope, SensingSettings settings)
{
    private const double ReachHz = 300_000;

    // The two sides differ by this much where the I and Q pickup is correlated.
    private const double Imbalance = 2.5;
    private const double DigitalKurtosis = 1.65;

    /// <summary>Whether a candidate is no more than the mirror of what lies opposite it.</summary>
    public bool Explains(Candidate candidate)
    {
        double offset = Math.Abs(candidate.Bin - survey.DcBin);
        return offset * survey.BinHz < ReachHz && offset > 1 && Excess(survey.Psd, survey.Bins - candidate.High, survey.Bins - candidate.Low, candidate.Noise) is var opposite
            && opposite > candidate.Power / Imbalance && opposite < candidate.Power * Imbalance * 4;
    }

    /// <summary>Raises the floor under the artefact, unless what is centred on DC is a transmitter.</summary>
    /// <returns>Whether there was an artefact rather than a transmitter.</returns>
    public bool RaiseFloor()
    {
        if (IsTransmitter())
        {
            return false;
        }

        Span<float> density = floor.Density;
        ReadOnlySpan<float> continuum = peaks.Continuum;
        for (int d = 0; d < Math.Min(survey.DcBin - 1, survey.BinsIn(ReachHz)); d++)
        {
            int upper = survey.DcBin + d, lower = survey.DcBin - d;
            double above = Statistics.Mean(continuum.Between(upper - 2, upper + 3)), below = Statistics.Mean(continuum.Between(lower - 2, lower + 3));
            double common = Math.Min(above - density[upper], below - density[lower]);
            if (common > survey.RelativeSigma * density[upper])
            {
                density[upper] = (float)Math.Min(above, density[upper] + (Imbalance * common));
                density[lower] = (float)Math.Min(below, density[lower] + (Imbalance * common));
            }
        }

        return true;
    }

    private bool IsTransmitter()
    {
        int half = Math.Min(survey.DcBin - 1, survey.BinsIn(Emitter.MicrophoneChannelHz / 2)), dc = survey.DcBin;
        double noise = floor.At(dc);
        double symmetric = 2 * Math.Min(Excess(survey.Psd, dc - half, dc - 3, noise), Excess(survey.Psd, dc + 3, dc + half, noise));
        if (symmetric < noise * Statistics.FromDb(settings.MinimumCn0DbHz))
        {
            return false;
        }

        if (envelope.Examine(dc - half, dc + half, noise, []) is { IsFm: true } fm && Math.Abs(fm.CentreHz - survey.CentreHz) < Emitter.MicrophoneChannelHz / 8)
        {
            return true;
        }

        // Noise from 1/f falls away from the centre; a digital microphone is as strong at 40 kHz as at 10.
        int step = survey.BinsIn(20_000);
        double Side(int from) => Math.Min(Excess(peaks.Continuum, dc + from, dc + from + step, noise), Excess(peaks.Continuum, dc - from - step, dc - from, noise));
        double inner = Side(3), outer = Side(step + 3);
        (double kurtosis, double sigma) = envelope.Kurtosis(dc - half, dc + half, noise, [new Candidate(dc, dc - 2, dc + 2, 0, noise)]);
        return inner > 0.05 * symmetric && outer > 0.8 * inner && kurtosis < DigitalKurtosis + (2 * sigma);
    }

    private double Excess(ReadOnlySpan<float> spectrum, int low, int high, double noise)
    {
        ReadOnlySpan<float> part = spectrum.Between(low, high + 1);
        return (Statistics.Mean(part) - noise) * part.Length * survey.BinHz;
    }
}
