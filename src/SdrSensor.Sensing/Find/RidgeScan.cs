namespace SdrSensor.Sensing.Find;

/// <summary>
/// Finds humps by the valleys between them. It needs no floor, so it parts the carriers of a rack, and works where the
/// floor has followed them. The spectrum is cut at its lowest valley, and each side again, and every part that is
/// narrow enough for a microphone is a guess.
/// </summary>
internal sealed class RidgeScan(Survey survey, NoiseFloor floor)
{
    // The notch between two pulse-shaped carriers that touch is about this wide.
    private const double SmoothingHz = 6000;
    private const double Prominence = 1.8;
    private const double NarrowestHz = 12_000;

    private readonly FloatBuffer _smooth = new();

    public List<Hump> Find(HumpCutter cutter)
    {
        Span<float> smooth = _smooth.Take(survey.Bins);
        int half = Math.Max(1, survey.BinsIn(SmoothingHz) / 2);
        ReadOnlySpan<float> continuum = cutter.Continuum;
        for (int k = 0; k < smooth.Length; k++)
        {
            smooth[k] = (float)Statistics.Mean(continuum.Between(k - half, k + half + 1));
        }

        List<int> valleys = Valleys(smooth, Math.Max(Prominence, 1 + (10 * survey.RelativeSigmaOver((2 * half) + 1))));
        List<Hump> humps = [];
        Stack<(int First, int Last)> parts = new([(0, valleys.Count - 1)]);
        while (valleys.Count > 1 && parts.TryPop(out (int First, int Last) part))
        {
            if (Between(cutter, valleys[part.First], valleys[part.Last]) is { } hump)
            {
                humps.Add(hump);
            }

            if (part.Last - part.First > 1)
            {
                int lowest = Enumerable.Range(part.First + 1, part.Last - part.First - 1).MinBy(i => _smooth.Take(survey.Bins)[valleys[i]]);
                parts.Push((part.First, lowest));
                parts.Push((lowest, part.Last));
            }
        }

        return humps;
    }

    /// <summary>The lowest bins between peaks that stand a ratio above them, with the lowest before the first peak and after the last.</summary>
    private static List<int> Valleys(ReadOnlySpan<float> smooth, double ratio)
    {
        List<int> valleys = [];
        bool isFalling = true;
        int extreme = 0;
        for (int k = 1; k < smooth.Length; k++)
        {
            if (isFalling ? smooth[k] > ratio * smooth[extreme] : ratio * smooth[k] < smooth[extreme])
            {
                valleys.AddRange(isFalling ? [extreme] : []);
                isFalling = !isFalling;
                extreme = k;
            }
            else if (isFalling == (smooth[k] < smooth[extreme]))
            {
                extreme = k;
            }
        }

        return isFalling ? [.. valleys, extreme] : valleys;
    }

    private Hump? Between(HumpCutter cutter, int left, int right)
    {
        // A valley in level noise may be far from the hump, which starts where the spectrum has climbed out of it.
        ReadOnlySpan<float> smooth = _smooth.Take(survey.Bins);
        float peak = System.Numerics.Tensors.TensorPrimitives.Max(smooth[left..right]);
        int low = left;
        int high = right;
        while (low < high && smooth[low] < Math.Max(Prominence * smooth[left], peak / 300))
        {
            low++;
        }

        while (high > low && smooth[high] < Math.Max(Prominence * smooth[right], peak / 300))
        {
            high--;
        }

        int margin = (high - low) / 8;
        double noise = Math.Min(floor.At((low + high) / 2.0), 1.1 * Math.Min(smooth[left], smooth[right]));
        return (high - low) * survey.BinHz is > NarrowestHz and < Hump.WidestHz
            ? cutter.Cut(Math.Max(left + 2, low - margin), Math.Min(right - 2, high + margin), noise, HumpKind.Guess)
            : null;
    }
}
