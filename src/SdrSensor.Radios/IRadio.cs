namespace SdrSensor.Radios;

/// <summary>An open source of samples: a radio, the simulator or a recording. One thread uses it at a time.</summary>
public interface IRadio : IDisposable
{
    RadioInfo Info { get; }

    /// <summary>How many captures had to start over because the driver lost samples.</summary>
    long Overflows => 0;

    /// <summary>
    /// How long a retune keeps the caller waiting, as measured over the last few; 0 before the first.
    /// A hop takes this, <see cref="RadioInfo.SettleSeconds"/> and the dwell.
    /// </summary>
    double RetuneSeconds => 0;

    /// <summary>
    /// Throws away more after each retune from now on, for a radio whose tuning was seen to take effect late.
    /// <see cref="Info"/> has the new time.
    /// </summary>
    /// <returns>False if it cannot be made any longer.</returns>
    bool TryLengthenSettling() => false;

    /// <summary>Undoes one <see cref="TryLengthenSettling"/>.</summary>
    /// <returns>False if the time is already the configured one.</returns>
    bool TryShortenSettling() => false;

    /// <summary>
    /// The cut in gain, by the radio's labels, that it really makes when a <see cref="Tuning"/> asks for <paramref name="askedDb"/>.
    /// Asking for the result gives the result again. It is pure, and any thread may call it.
    /// </summary>
    double AttenuationOf(double askedDb) => askedDb;

    /// <summary>
    /// Tunes, then blocks until <paramref name="buffer"/> holds an unbroken dwell with no sample from before the retune.
    /// A recording ignores the tuning and gives its next dwell.
    /// </summary>
    /// <returns>The dwell, which borrows the buffer; null at the end of a recording.</returns>
    /// <exception cref="RadioException">The radio is lost, or its samples come at the wrong rate. Dispose it and open it again.</exception>
    Dwell? Capture(Tuning tuning, Memory<byte> buffer, CancellationToken cancellation);
}

/// <summary>What to capture.</summary>
/// <param name="CentreHz">The centre frequency.</param>
/// <param name="Seconds">The length of the dwell.</param>
/// <param name="AttenuationDb">How far under the configured gain to go.</param>
public readonly record struct Tuning(double CentreHz, double Seconds, double AttenuationDb = 0)
{
    /// <summary>Whether the attenuation comes from the stage nearest the antenna first, since third-order products are made there.</summary>
    public bool CutsFrontEnd { get; init; }
}

/// <summary>What an open source is, as read back from it.</summary>
/// <param name="Name">Its name in reports, such as <c>rtlsdr:00000001</c>.</param>
/// <param name="SampleRateHz">The true sample rate.</param>
/// <param name="Format">The format of its dwells.</param>
/// <param name="UsableHz">The flat part of its passband.</param>
public sealed record RadioInfo(string Name, double SampleRateHz, SampleFormat Format, double UsableHz)
{
    /// <summary>A recording cannot be tuned, and waits for its reader.</summary>
    public bool IsRecording { get; init; }

    /// <summary>Whether samples go by when nobody is ready for them.</summary>
    public bool IsRealTime { get; init; } = true;

    /// <summary>Whether it may be late, or ignore its tuning. The simulator cannot.</summary>
    public bool MayMistune { get; init; } = true;

    /// <summary>Whether a retune that fails is reported. If not, the stream may stay where it was.</summary>
    public bool AcknowledgesTuning { get; init; } = true;

    /// <summary>The configured overall gain by the radio's labels, as it is really set; null where that is not known.</summary>
    public double? GainDb { get; init; }

    /// <summary>How far the gain can be lowered from its configured value.</summary>
    public double MaxAttenuationDb { get; init; }

    /// <summary>How far <see cref="Tuning.CutsFrontEnd"/> can lower the gain before the first mixer.</summary>
    public double FrontEndAttenuationDb { get; init; }

    /// <summary>How much is thrown away after each retune.</summary>
    public double SettleSeconds { get; init; }

    public double LowestHz { get; init; }

    public double HighestHz { get; init; } = double.PositiveInfinity;

    public int BytesIn(double seconds) => (int)Math.Round(seconds * SampleRateHz) * Format.BytesPerSample();

    /// <summary>The buffer that a dwell needs. A recording's last dwell takes in a remainder of up to half as much again.</summary>
    public int BufferBytes(double seconds) => BytesIn(IsRecording ? 1.5 * seconds : seconds);
}
