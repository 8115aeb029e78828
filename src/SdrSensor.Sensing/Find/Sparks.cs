namespace SdrSensor.Sensing.Find;

/// <summary>Decides which frames have impulsive noise: the odd one, as from a dimmer, or all of them, as from a USB cable's packets.</summary>
internal sealed class Sparks(FilterBank bank, BroadbandLevel broadband)
{
    // Noise alone moves the broadband level of a frame by a tenth.
    private const float SparkOverUsual = 1.35f;
    private const double MostShare = 0.25;

    // Dense impulses count only if they are much shorter than any symbol or time slot.
    private const double LongestDenseSeconds = 45e-6;
    private const double MostDenseShare = 0.4;
    private const double LeastDenseEnergy = 0.12;
    private const int FramesProbed = 8;

    private readonly SparkRemover _remover = new(bank);

    /// <summary>Whether the last dwell had them in most frames. The fainter ones are then still there.</summary>
    public bool AreDense { get; private set; }

    /// <param name="frameSeconds">The whole length of a frame.</param>
    /// <returns>Whether any frame was changed.</returns>
    public bool Remove(double frameSeconds)
    {
        _remover.Start();
        bool IsShort(Impulses found) => found.Share < MostShare && found.LongestShare * frameSeconds < LongestDenseSeconds;
        int dense = Enumerable
            .Range(0, FramesProbed)
            .Count(i => _remover.Find(((2 * i) + 1) * bank.FrameCount / (2 * FramesProbed)) is { EnergyShare: > LeastDenseEnergy } found && IsShort(found));
        AreDense = 2 * dense > FramesProbed;
        bool hasChanged = AreDense;
        for (int f = 0; f < bank.FrameCount; f++)
        {
            float level = broadband.Levels[f];
            if (!AreDense && level <= SparkOverUsual)
            {
                continue;
            }

            Impulses found = _remover.Find(f);
            bool explainsLevel = level > SparkOverUsual && found.Share is > 0 and < MostShare && found.EnergyShare > 0.5 * (1 - (1 / level));
            if (explainsLevel || (AreDense && found.Share < MostDenseShare))
            {
                hasChanged = true;
                _remover.Remove(f, found);
                broadband.MeasureAgain(bank, f);
                RemoveFaintPart(AreDense ? -1 : found.Neighbour);
            }
        }

        return hasChanged;
    }

    /// <summary>Frames overlap, so the rest of a spark is in the next or the last, even where it is too faint to raise that one's level.</summary>
    private void RemoveFaintPart(int frame)
    {
        if (frame >= 0 && frame < bank.FrameCount && broadband.Levels[frame] <= SparkOverUsual && _remover.Find(frame) is { Share: < MostShare } found)
        {
            _remover.Remove(frame, found);
        }
    }
}
