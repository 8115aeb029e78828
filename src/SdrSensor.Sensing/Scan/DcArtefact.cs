using SdrSensor.Sensing.Detectors;

namespace SdrSensor.Sensing.Scan;

/// <summary>
/// A zero-IF receiver adds 1/f noise and pickup to I and to Q separately. Each is a real signal, so its spectrum is
/// the same on both sides of the centre. Where a hump on DC is of that kind, its symmetric part is raised into the
/// floor. That masks no frequency: a transmitter is lopsided about DC, or has a shape that such noise does not.
/// </summary>
internal sealed class DcArtefact(Survey survey, NoiseFloor floor, PeakScan peaks, Envelope envelope)
{
    private const double ReachHz = 300_000;
    private const double NearHz = 20_000;

    // The two sides differ by up to this much where the I and Q pickup is correlated.
    private const double Imbalance = 2.5;
    private const double LopsidedShare = 0.2;
    private const double DigitalKurtosis = 1.65;

    /// <summary>The dwell's humps without the artefact. If there is one, the floor is raised under it and its lines are dropped.</summary>
    public List<Candidate> FindOtherHumps(HumpScan scan, List<Candidate> lines)
    {
        List<Candidate> humps = scan.Find(lines);
        if (humps.Find(IsArtefact) is not { } artefact)
        {
            return humps;
        }

        // The sharp top of 1/f noise stands above even the raised floor.
        Remove(artefact, lines);
        return scan.Find(lines, artefact).FindAll(hump => !(hump.Contains(survey.DcBin) && IsArtefact(hump)));
    }

    private bool IsArtefact(Candidate hump) =>
        hump.Low <= survey.DcBin + survey.BinsIn(NearHz) && hump.High >= survey.DcBin - survey.BinsIn(NearHz) && !IsTransmitter(hump);

    private void Remove(Candidate artefact, List<Candidate> lines)
    {
        int dc = survey.DcBin;
        int reach = Math.Min(dc - 1, survey.BinsIn(ReachHz));
        Span<float> density = floor.Density;
        double meanExcess = artefact.Power / (artefact.Width * survey.BinHz);
        for (int d = 0; d < reach; d++)
        {
            // Further out an artefact is weaker, and two transmitters that happen to lie opposite each other need not be.
            double above = Smoothed(dc + d);
            double below = Smoothed(dc - d);
            double common = Math.Min(above - density[dc + d], below - density[dc - d]);
            common = artefact.Contains(dc + d) || artefact.Contains(dc - d) ? common : Math.Min(common, meanExcess);
            if (common > survey.RelativeSigma * density[dc + d])
            {
                density[dc + d] = (float)Math.Min(above, density[dc + d] + (Imbalance * common));
                density[dc - d] = (float)Math.Min(below, density[dc - d] + (Imbalance * common));
            }
        }

        lines.RemoveAll(line =>
            Math.Abs(line.Bin - dc) is var d
            && d > 2.5
            && d < reach
            && line.Power < artefact.Power
            && Excess(survey.Psd, survey.Bins - line.NearestBin - 1, survey.Bins - line.NearestBin + 1, line.Noise)
                > Excess(survey.Psd, line.NearestBin - 1, line.NearestBin + 1, line.Noise) / Imbalance
        );
    }

    private bool IsTransmitter(Candidate hump)
    {
        int dc = survey.DcBin;
        int half = Math.Min(dc - 1, Math.Max(dc - hump.Low, hump.High - dc));
        int step = survey.BinsIn(NearHz);
        double noise = hump.Noise;
        double above = Excess(peaks.Continuum, dc + 1, dc + half, noise);
        double below = Excess(peaks.Continuum, dc - half, dc - 1, noise);
        double sigma = noise * survey.BinHz * survey.RelativeSigma * Math.Sqrt(2 * half * FilterBank.BinCorrelation);

        // Pickup at right angles to the DC offset looks like FM with a strong carrier, so only FM without one counts.
        if (
            Math.Abs(above - below) > Math.Max(4 * sigma, LopsidedShare * (above + below))
            || (envelope.Examine(dc - half, dc + half, noise, []) is { IsFm: true } fm && fm.StrongestLine < 0.4 * fm.Power)
            || envelope.IsFmUnderSpur(dc - half, dc + half, noise, survey.CentreHz)
        )
        {
            return true;
        }

        // Noise from 1/f falls away from the centre; a digital microphone is as strong at 40 kHz as at 10.
        double Ring(int from) =>
            Excess(peaks.Continuum, dc + from, dc + from + step, noise) + Excess(peaks.Continuum, dc - from - step, dc - from, noise);
        Kurtosis kurtosis = envelope.Measure(dc - half, dc + half, noise, [new Candidate(dc, dc - 2, dc + 2, 0, noise)]);
        return half > 2 * step && Ring(step + 3) > 0.7 * Ring(3) && kurtosis.Value < DigitalKurtosis + (2 * kurtosis.Sigma);
    }

    private double Smoothed(int bin) => Statistics.Mean(peaks.Continuum.Between(bin - 2, bin + 3));

    private double Excess(ReadOnlySpan<float> spectrum, int low, int high, double noise)
    {
        ReadOnlySpan<float> part = spectrum.Between(low, high + 1);
        return (Statistics.Mean(part) - noise) * part.Length * survey.BinHz;
    }
}
