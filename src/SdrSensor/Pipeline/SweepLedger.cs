namespace SdrSensor.Pipeline;

/// <summary>What a report says besides its decisions: the node's counts, the clipping and the spectrum.</summary>
/// <param name="keepsCopies">Whether the spectrum is to show what the receiver has made itself.</param>
internal sealed class SweepLedger(bool keepsCopies)
{
    private readonly Panorama _panorama = new();
    private double _noiseDbfsPerHz = double.NaN;

    public Tally Tally { get; private set; } = new();

    /// <summary>In the worst dwell of this pass.</summary>
    public double ClippedFraction { get; private set; }

    /// <summary>As it stood at the end of the last pass.</summary>
    public IReadOnlyList<Trace> Spectrum { get; private set; } = [];

    /// <summary>Takes every dwell, believed or not.</summary>
    public void Count(DwellResult dwell)
    {
        Tally = Tally with { Dwells = Tally.Dwells + 1, ClippedDwells = Tally.ClippedDwells + (dwell.Quality == DwellQuality.Clipped ? 1 : 0) };
        ClippedFraction = Math.Max(ClippedFraction, dwell.ClippedFraction);
    }

    public void Draw(Trace trace, DwellResult dwell, IEnumerable<Emitter> own)
    {
        _noiseDbfsPerHz = double.MaxNumber(_noiseDbfsPerHz, dwell.NoiseDbfsPerHz + dwell.AttenuationDb);
        _panorama.Add(trace, dwell, own);
    }

    public void ForgetSpectrum()
    {
        _panorama.Clear();
        Spectrum = [];
    }

    public void Lose(string reason)
    {
        Tally = Tally with { IsRadioLost = true, LossReason = reason, RadioLosses = Tally.RadioLosses + (Tally.IsRadioLost ? 0 : 1) };
        ForgetSpectrum();
    }

    public void Regain() => Tally = Tally with { IsRadioLost = false, LossReason = null };

    public void EndPass(SweepEnded sweep, OccupancyTracker tracker)
    {
        // A pass renews only some of the spectrum.
        Spectrum = Overlay.Of(_panorama.Take(tracker, keepsCopies), Spectrum);
        Tally = Tally with
        {
            Sweeps = Tally.Sweeps + 1,
            IsMidRound = !sweep.IsWhole,
            SweepSeconds = sweep.Took.TotalSeconds,
            DroppedDwells = sweep.DroppedDwells,
            NoiseDbfsPerHz = sweep.IsWhole ? _noiseDbfsPerHz : Tally.NoiseDbfsPerHz,
            Deafness = tracker.Deafness,
        };
        _noiseDbfsPerHz = sweep.IsWhole ? double.NaN : _noiseDbfsPerHz;
    }

    public void StartPass() => ClippedFraction = 0;
}
