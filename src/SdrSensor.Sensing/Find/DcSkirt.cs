namespace SdrSensor.Sensing.Find;

/// <summary>
/// A zero-IF receiver adds 1/f noise and pickup to I and to Q separately. Each is a real signal, so its spectrum is
/// the same on both sides of the centre. Raising the symmetric part of a hump on DC into the floor uncovers what stands
/// on its skirts. That masks nothing, because the hump itself stays a candidate.
/// </summary>
internal static class DcSkirt
{
    public const double NearHz = 20_000;

    // The two sides differ by up to this much where the I and Q pickup is correlated.
    private const double Imbalance = 2;

    public static bool Reaches(Survey survey, Candidate hump) =>
        hump.Low <= survey.DcBin + survey.BinsIn(NearHz) && hump.High >= survey.DcBin - survey.BinsIn(NearHz);

    public static void RaiseFloor(Survey survey, NoiseFloor floor, ReadOnlySpan<float> continuum, int reach)
    {
        int dc = survey.DcBin;
        Span<float> density = floor.Density;
        for (int d = 0; d < Math.Min(dc - 1, reach); d++)
        {
            double above = Statistics.Mean(continuum.Between(dc + d - 2, dc + d + 3));
            double below = Statistics.Mean(continuum.Between(dc - d - 2, dc - d + 3));
            double common = Math.Min(above - density[dc + d], below - density[dc - d]);
            if (common > survey.RelativeSigma * density[dc + d])
            {
                density[dc + d] = (float)Math.Min(above, density[dc + d] + (Imbalance * common));
                density[dc - d] = (float)Math.Min(below, density[dc - d] + (Imbalance * common));
            }
        }
    }
}
