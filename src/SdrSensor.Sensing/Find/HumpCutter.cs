namespace SdrSensor.Sensing.Find;

/// <summary>Makes a hump of a range of bins, for every scan that proposes one.</summary>
/// <param name="survey">The dwell.</param>
/// <param name="lines">Its lines.</param>
/// <param name="leakage">Those of them that are on a grid wider than any microphone, and so are no hump's own.</param>
internal sealed class HumpCutter(Survey survey, LineSet lines, HashSet<Line> leakage)
{
    // Cutting this much off each end costs a constant envelope 0.01 of kurtosis.
    private const double TailShare = 0.002;
    private const int MarginBins = 2;

    public ReadOnlySpan<float> Continuum => lines.Continuum;

    /// <summary>The continuum in a range, less its tails, with the lines on it that are in its middle or have something opposite them.</summary>
    /// <returns>Null if nothing there is above the noise.</returns>
    public Hump? Cut(int low, int high, double noise, HumpKind kind)
    {
        low = Math.Max(0, low - MarginBins);
        high = Math.Min(survey.Bins - 1, high + MarginBins);
        (double power, double centre) = Moments(Continuum, low, high, noise);
        if (power <= 0)
        {
            return null;
        }

        (low, high) = Trim(Continuum, low, high, noise, power);
        double middleBins = Math.Max(2, (high - low) / 20.0);
        ILookup<bool, Line> isOwn = lines
            .Between(low - 1, high + 1)
            .OrderByDescending(line => line.Power)
            .ToLookup(line => !leakage.Contains(line) && (Math.Abs(line.Bin - centre) < middleBins || lines.HasEnergyOpposite(line, centre)));
        double whole = power + isOwn[true].Sum(line => line.Power);
        return new Hump(Math.Clamp(((centre * power) + isOwn[true].Sum(line => line.Bin * line.Power)) / whole, low, high), low, high, whole, noise)
        {
            Lines = [.. isOwn[true]],
            Strangers = [.. isOwn[false]],
            Kind = kind,
        };
    }

    /// <summary>Everything in a range, less its tails, as a guess that it is one transmitter.</summary>
    public Hump? CutWhole(int low, int high, double noise)
    {
        low = Math.Max(0, low);
        high = Math.Min(survey.Bins - 1, high);
        (double power, double centre) = Moments(survey.Psd, low, high, noise);
        if (power <= 0)
        {
            return null;
        }

        (low, high) = Trim(survey.Psd, low, high, noise, power);
        ILookup<bool, Line> isLeakage = lines.Between(low, high).OrderByDescending(line => line.Power).ToLookup(leakage.Contains);
        double own = power - isLeakage[true].Sum(line => line.Power);
        if (own <= 0)
        {
            return null;
        }

        return new Hump(Math.Clamp(((centre * power) - isLeakage[true].Sum(line => line.Bin * line.Power)) / own, low, high), low, high, own, noise)
        {
            Lines = [.. isLeakage[false]],
            Strangers = [.. isLeakage[true]],
            Kind = HumpKind.Cluster,
        };
    }

    private (double Power, double Centre) Moments(ReadOnlySpan<float> density, int low, int high, double noise)
    {
        double sum = 0;
        double moment = 0;
        for (int k = low; k <= high; k++)
        {
            sum += density[k] - noise;
            moment += (density[k] - noise) * k;
        }

        return (sum * survey.BinHz, Math.Clamp(moment / sum, low, high));
    }

    private (int Low, int High) Trim(ReadOnlySpan<float> density, int low, int high, double noise, double power)
    {
        double tail = TailShare * power / survey.BinHz;
        int first = low;
        int last = high;
        for (double sum = density[first] - noise; first < last && sum < tail; sum += density[first] - noise)
        {
            first++;
        }

        for (double sum = density[last] - noise; last > first && sum < tail; sum += density[last] - noise)
        {
            last--;
        }

        return (Math.Max(low, first - MarginBins), Math.Min(high, last + MarginBins));
    }
}
