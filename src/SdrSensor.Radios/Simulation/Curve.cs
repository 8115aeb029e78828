namespace SdrSensor.Radios.Simulation;

/// <summary>Reads a curve that a scene gives as points, in any order.</summary>
internal static class Curve
{
    /// <returns>0 if there are no points.</returns>
    public static double At(List<ScenePoint> points, double frequencyHz)
    {
        ScenePoint? below = points.Where(point => point.FrequencyHz <= frequencyHz).MaxBy(point => point.FrequencyHz);
        ScenePoint? above = points.Where(point => point.FrequencyHz > frequencyHz).MinBy(point => point.FrequencyHz);
        return below is null || above is null
            ? (below ?? above)?.GainDb ?? 0
            : double.Lerp(below.GainDb, above.GainDb, (frequencyHz - below.FrequencyHz) / (above.FrequencyHz - below.FrequencyHz));
    }

    /// <summary>The same with its corners rounded, as a filter's are, over a fortieth of its span.</summary>
    public static double SmoothAt(List<ScenePoint> points, double frequencyHz)
    {
        const int Reach = 2;
        double stepHz = (points.Max(point => point.FrequencyHz) - points.Min(point => point.FrequencyHz)) / 80 / Reach;
        return Enumerable.Range(-Reach, (2 * Reach) + 1).Average(i => At(points, frequencyHz + (i * stepHz)));
    }
}
