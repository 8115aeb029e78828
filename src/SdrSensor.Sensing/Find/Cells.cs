namespace SdrSensor.Sensing.Find;

/// <summary>Reads a quantity that is kept for runs of bins.</summary>
internal static class Cells
{
    /// <summary>Its value at a bin, on a straight line between the middles of two cells.</summary>
    public static float At(ReadOnlySpan<float> cells, double bin, int cellBins)
    {
        float position = Math.Clamp((((float)bin + 0.5f) / cellBins) - 0.5f, 0, cells.Length - 1.001f);
        return float.Lerp(cells[(int)position], cells[(int)position + 1], position - (int)position);
    }
}
