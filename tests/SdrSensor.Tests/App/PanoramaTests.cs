using SdrSensor.Pipeline;

namespace SdrSensor.Tests.App;

public class PanoramaTests
{
    private static readonly Emitter Microphone = ScriptedShow.Microphone();

    [Fact]
    public void A_copy_that_only_the_first_of_two_looks_had_is_taken_out_of_their_peak()
    {
        Emitter copy = Microphone with { Class = EmitterClass.Spur, DecidedBy = [Evidence.Image] };
        Assert.Equal(PastShow.FloorDbfs, Sweep(DwellQuality.Good, keepsCopies: false, [copy], []).LevelsDbfs.Max());
        Assert.Equal(Microphone.PowerDbfs, Sweep(DwellQuality.Good, keepsCopies: true, [copy], []).LevelsDbfs.Max());
    }

    [Fact]
    public void A_transmitter_that_the_picture_has_not_taken_stays_in_the_sweep_but_is_in_doubt()
    {
        Trace trace = Sweep(DwellQuality.Good, keepsCopies: false, [Microphone]);
        Assert.Equal(Microphone.PowerDbfs, trace.LevelsDbfs.Max());
        Assert.Equal([(515.07e6, 515.33e6)], trace.Doubts);
    }

    [Fact]
    public void All_of_a_look_that_clipped_is_in_doubt_and_none_of_a_clean_one()
    {
        Assert.Contains(Sweep(DwellQuality.Clipped, keepsCopies: false, [[]]).Doubts, doubt => doubt is { LowHz: < 512e6, HighHz: > 524e6 });
        Assert.Empty(Sweep(DwellQuality.Good, keepsCopies: false, [[]]).Doubts);
    }

    /// <summary>Looks at one tuning, none of which the picture of the band is told of.</summary>
    private static Trace Sweep(DwellQuality quality, bool keepsCopies, params Emitter[][] looks)
    {
        var panorama = new Panorama();
        foreach (Emitter[] seen in looks)
        {
            panorama.Add(PastShow.SpectrumOf(seen), new DwellResult(512e6, 524e6, quality, seen), seen.Where(emitter => emitter.IsCopy));
        }

        return Assert.Single(panorama.Take(new OccupancyTracker([], new OccupancySettings(), isRecording: false), keepsCopies));
    }
}
