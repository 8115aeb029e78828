namespace SdrSensor.Sensing.Scan;

/// <summary>Something above the floor that needs a verdict: a line from <see cref="PeakScan"/> or a hump from <see cref="HumpScan"/>.</summary>
/// <param name="Bin">The centre, in fractional bins.</param>
/// <param name="Low">The first bin.</param>
/// <param name="High">The last bin.</param>
/// <param name="Power">Over what lies under it, in full scale squared.</param>
/// <param name="Noise">The density of what lies under it.</param>
internal sealed record Candidate(double Bin, int Low, int High, double Power, double Noise)
{
    /// <summary>Set once an emitter accounts for this candidate, so that it is not listed again.</summary>
    public bool Claimed { get; set; }

    /// <summary>Set where this may be an ATSC pilot that a tuning nearer to it would show for one.</summary>
    public bool NeedsCloserLook { get; set; }

    public int NearestBin => (int)Math.Round(Bin);

    public int Width => High - Low + 1;

    public double Cn0DbHz => Statistics.ToDb(Power / Noise);

    public bool Contains(double bin) => bin >= Low && bin <= High;
}
