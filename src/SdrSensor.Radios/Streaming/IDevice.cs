namespace SdrSensor.Radios.Streaming;

/// <summary>What a driver has to supply to be a <see cref="StreamingRadio"/>. Its calls throw <see cref="RadioException"/>.</summary>
internal interface IDevice : IDisposable
{
    RadioInfo Info { get; }

    /// <summary>How long after a retune the samples are good, not counting those queued on our side.</summary>
    double SettleSeconds { get; }

    /// <summary>How much work the last <see cref="Tune"/> left the device with, before its settling starts.</summary>
    double QueuedSeconds => 0;

    /// <summary>Whether the path can hold back many seconds of samples without losing any.</summary>
    bool HasLongQueue => false;

    /// <summary>What to do if samples come at a rate other than the one set.</summary>
    string RateAdvice => "set Radio:SampleRateHz to a rate that the radio has and its USB port can carry";

    /// <summary>The rates to go on at if the default cannot be carried.</summary>
    IEnumerable<double> LowerRatesHz => [];

    /// <summary>The part of the configured ppm that the device corrects itself.</summary>
    double CorrectedPpm => 0;

    /// <returns>False if the tuner is known not to have locked.</returns>
    bool Tune(double centreHz);

    /// <inheritdoc cref="IRadio.AttenuationOf"/>
    double AttenuationOf(double askedDb);

    /// <summary>Sets the gain for the next <see cref="Tune"/>, and those after it.</summary>
    void Attenuate(double db, bool cutsFrontEnd);

    /// <summary>Pushes samples until <see cref="StopStreaming"/> or a failure. It runs on a thread of its own.</summary>
    void Stream(SampleGate gate);

    /// <summary>Asks <see cref="Stream"/> to return. It may be called many times.</summary>
    void StopStreaming();
}
