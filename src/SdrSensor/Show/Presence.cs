using SdrSensor.Known;

namespace SdrSensor.Show;

/// <summary>One transmitter followed from report to report, through its fades, its pauses and changes in the verdict on it.</summary>
internal sealed class Presence(Stay first, Listed? listed)
{
    // Rayleigh fading takes a signal 18 dB down, to where it may be missed, in one look of 60. A weaker one is missed more often.
    private const double SafeFromFadesDbHz = 60;
    private const int SweepsToMissStrong = 2;
    private const int SweepsToMissWeak = 4;
    private const int MostSweepsToMiss = 12;

    // A glance may miss one that is weaker than this, so only a round of full looks can say that it has gone.
    private const double SafeFromGlancesDbHz = 55;

    // Under this, or as anything but a microphone, an arrival may be a stray verdict on one look.
    private const double SureAtOnceDbHz = 52;

    private const double LevelWeight = 0.25;

    private double _usualDbHz = first.Emitter.Cn0DbHz;
    private bool _isHeardThisSweep;
    private bool _wasDropped;
    private int _sweepsHeard;
    private int _sweepsMissed;
    private int _longestFade;

    public Stay Stay { get; private set; } = first;

    public Listed? Listed { get; private set; } = listed;

    public Emitter Latest { get; private set; } = first.Emitter;

    /// <summary>Whether it has lasted to the end of a sweep, whose review weeds out the tuner's own products.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>Whether the node has been unable to listen for it since it was last heard.</summary>
    public bool IsOutOfEarshot { get; set; }

    /// <summary>The event that told of it.</summary>
    public ShowEvent? Arrival { get; set; }

    public bool IsSure => _sweepsHeard + (_isHeardThisSweep ? 1 : 0) >= (Latest is { Class: EmitterClass.Microphone, Cn0DbHz: >= SureAtOnceDbHz } ? 1 : 2);

    /// <summary>One that has come back from a fade longer than the hold is given twice as long the next time.</summary>
    public bool HasLeft =>
        _sweepsMissed >= Math.Min(MostSweepsToMiss, (_usualDbHz >= SafeFromFadesDbHz ? SweepsToMissStrong : SweepsToMissWeak) + (2 * _longestFade));

    public bool Resembles(Emitter other) =>
        (other.Class == EmitterClass.Tv) == (Latest.Class == EmitterClass.Tv)
        && (other.IsWide == Latest.IsWide || (other.Class, Latest.Class) is (EmitterClass.Other, EmitterClass.Other))
        && Math.Abs(other.FrequencyHz - Latest.FrequencyHz)
            < Math.Max(
                Emitter.MicrophoneChannelHz / 2,
                (other.Class, Latest.Class) is (EmitterClass.Microphone, EmitterClass.Microphone) ? 0 : (other.BandwidthHz + Latest.BandwidthHz) / 2);

    public void Hear(Emitter emitter, DateTimeOffset time)
    {
        bool isClearer = (emitter.Class, emitter.Cn0DbHz).CompareTo((Stay.Emitter.Class, Stay.Emitter.Cn0DbHz)) > 0;
        Stay = Stay with { Emitter = isClearer ? emitter : Stay.Emitter, LastHeard = time };
        Latest = emitter;
        _usualDbHz = double.Lerp(_usualDbHz, emitter.Cn0DbHz, LevelWeight);
        _longestFade = _wasDropped ? Math.Max(_longestFade, _sweepsMissed) : _longestFade;
        _wasDropped = false;
        _sweepsMissed = 0;
        _isHeardThisSweep = true;
    }

    /// <summary>What is still held was heard within the hold time, even if nothing about it has changed.</summary>
    public void Hold(DateTimeOffset earliest) => Stay = earliest > Stay.LastHeard ? Stay with { LastHeard = earliest } : Stay;

    /// <summary>Nobody knows what it did while the node could not listen, so it starts another stay, of which there is nothing to tell.</summary>
    public void Resume(Stay next)
    {
        Stay = next;
        IsOutOfEarshot = false;
    }

    /// <param name="tally">The node's counts, at the end of a sweep.</param>
    /// <param name="couldBeHeard">Whether that sweep could have heard it.</param>
    /// <param name="heldSeconds">The hold time, if the report still holds it. Before that, a sweep with no new sighting only glanced at it.</param>
    public void EndSweep(Tally tally, bool couldBeHeard, double? heldSeconds)
    {
        bool isMissed = !_isHeardThisSweep && couldBeHeard && (_usualDbHz >= SafeFromGlancesDbHz || !tally.IsMidRound);
        bool isBeyondTheHold = _sweepsMissed * tally.SweepSeconds >= heldSeconds;
        IsSettled = true;
        _wasDropped |= heldSeconds is null;
        _sweepsHeard += _isHeardThisSweep ? 1 : 0;
        _sweepsMissed += isMissed && !isBeyondTheHold ? 1 : 0;
        _isHeardThisSweep = false;
    }

    /// <summary>Under a new list it may be someone else, which is news once it is heard again.</summary>
    public void Relist(Listed? now)
    {
        if ((now?.FrequencyHz, now?.IsBackup) != (Listed?.FrequencyHz, Listed?.IsBackup))
        {
            Arrival = null;
            _sweepsHeard = 0;
            _isHeardThisSweep = false;
        }

        Listed = now;
        Stay = Stay with { Name = now?.Name };
    }
}
