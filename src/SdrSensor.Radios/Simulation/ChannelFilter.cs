namespace SdrSensor.Radios.Simulation;

/// <summary>A simulated receiver's filter: its passband, and the stopband through which aliases come.</summary>
internal sealed class ChannelFilter(SceneReceiver given)
{
    // As parts of the sample rate.
    private const double ShoulderAt = 0.33;
    private const double ShoulderWidth = 0.09;
    private const double NearAliasAt = 0.6;
    private const double FarAliasAt = 0.7;

    private const double FarOverNearDb = 25;

    // The filter is smooth, and working it out for each of millions of bins would be a tenth of the rendering.
    private const int Steps = 1 << 16;

    private readonly SceneReceiver _receiver = given with { };
    private readonly Dictionary<(int Length, int Side), float[]> _gains = [];

    public bool IsOf(SceneReceiver receiver) =>
        receiver.Passband.SequenceEqual(_receiver.Passband) && receiver with { Passband = _receiver.Passband, Response = _receiver.Response } == _receiver;

    /// <summary>The amplitude at each bin of a transform, for what comes from so many sample rates to one side of that bin.</summary>
    public float[] Gains(int length, int side)
    {
        if (!_gains.TryGetValue((length, side), out float[]? gains))
        {
            _gains[(length, side)] = gains = new float[length];
            int step = Math.Max(1, length / Steps);
            for (int k = -length / 2; k < length / 2; k += step)
            {
                gains.AsSpan(k & (length - 1), step).Fill((float)Math.Pow(10, GainDb(((double)k / length) + side) / 20));
            }
        }

        return gains;
    }

    /// <param name="offset">From the tuning, in sample rates.</param>
    private double GainDb(double offset)
    {
        double away = Math.Abs(offset);
        if (away > 0.5)
        {
            double nearDb = -_receiver.AliasRejectionDb!.Value;
            double farDb = -_receiver.FarAliasRejectionDb ?? nearDb - FarOverNearDb;
            return away < NearAliasAt
                ? double.Lerp(GainDb(double.CopySign(0.5, offset)), nearDb, (away - 0.5) / (NearAliasAt - 0.5))
                : double.Lerp(nearDb, farDb, Math.Min(1, (away - NearAliasAt) / (FarAliasAt - NearAliasAt)));
        }

        return (_receiver.RippleDb * Math.Cos(Math.Tau * away * _receiver.SampleRateHz / 1e6))
            + (_receiver.ShoulderDb * Math.Exp(-Math.Pow((away - ShoulderAt) / ShoulderWidth, 2)))
            + (_receiver.Passband.Count > 0 ? Curve.SmoothAt(_receiver.Passband, offset * _receiver.SampleRateHz) : -_receiver.DroopDb * Math.Pow(2 * away, 4));
    }
}
