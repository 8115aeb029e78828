namespace SdrSensor.Radios.Recordings;

/// <summary>Notices signed samples read as unsigned, or the reverse. The mistake moves the values near zero out to the two rails.</summary>
internal static class Signedness
{
    public static bool IsWrong(ReadOnlySpan<byte> samples, SampleFormat format)
    {
        const int Examined = 1 << 16;
        int size = format.BytesPerSample() / 2;
        int count = Math.Min(Examined, samples.Length / size);
        int nearZero = 0;
        int offRail = 0;
        int onRail = 0;
        for (int n = 0; n < count; n++)
        {
            byte top = samples[(n * size) + size - 1];
            double level = Math.Abs((format == SampleFormat.Cu8 ? top - 128 : (sbyte)top) + 0.5);
            nearZero += level < 32 ? 1 : 0;
            onRail += level > 127 ? 1 : 0;
            offRail += level is > 126 and < 127 ? 1 : 0;
        }

        // A clipped signal is on the rails too, but seldom one step from them, and it still passes through zero.
        return count > 256 && nearZero < count / 50 && offRail > onRail / 50;
    }
}
