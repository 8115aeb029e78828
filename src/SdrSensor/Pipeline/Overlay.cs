namespace SdrSensor.Pipeline;

/// <summary>Lays new traces over old ones.</summary>
internal static class Overlay
{
    /// <summary>Both lists are in order of frequency and without overlaps, and so is the result.</summary>
    public static IReadOnlyList<Trace> Of(IReadOnlyList<Trace> fresh, IReadOnlyList<Trace> old)
    {
        List<Trace> all = [.. fresh];
        int next = 0;
        foreach (Trace trace in old)
        {
            long from = trace.FirstStep;
            while (next < fresh.Count && fresh[next].EndStep <= from)
            {
                next++;
            }

            for (int i = next; i < fresh.Count && fresh[i].FirstStep < trace.EndStep; i++)
            {
                all.Add(trace.Between(from, fresh[i].FirstStep));
                from = fresh[i].EndStep;
            }

            all.Add(trace.Between(from, long.MaxValue));
        }

        return [.. all.Where(trace => trace.LevelsDbfs.Length > 0).OrderBy(trace => trace.FirstStep)];
    }
}
