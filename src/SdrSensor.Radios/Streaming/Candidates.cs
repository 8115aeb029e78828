namespace SdrSensor.Radios.Streaming;

/// <summary>Chooses among radios that answer to one name. Most sticks ship with the same serial, and another program may have one of them.</summary>
internal static class Candidates
{
    /// <returns>Null if there are none.</returns>
    /// <exception cref="RadioException">None opens. The reason is the first one's.</exception>
    public static TDevice? OpenFirstIdle<TFound, TDevice>(IEnumerable<TFound> found, Func<TFound, TDevice> open)
        where TDevice : class
    {
        RadioException? first = null;
        foreach (TFound candidate in found)
        {
            try
            {
                return open(candidate);
            }
            catch (RadioException e)
            {
                first ??= e;
            }
        }

        return first is null ? null : throw first;
    }
}
