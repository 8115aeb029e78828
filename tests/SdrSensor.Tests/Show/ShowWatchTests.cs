using Microsoft.Extensions.Time.Testing;
using SdrSensor.Known;
using SdrSensor.Settings;
using Serilog.Core;
using static SdrSensor.Tests.Rigs.ScriptedShow;

namespace SdrSensor.Tests.Show;

public class ShowWatchTests
{
    private readonly ScriptedShow _show = new();

    [Fact]
    public void A_weak_transmitter_that_is_missed_for_sweeps_on_end_does_not_flap()
    {
        foreach (int missed in new[] { 3, 1, 6, 9, 2 })
        {
            _show.Sweep(1, Microphone(cn0DbHz: 48));
            Assert.Equal(AirState.OnAir, _show.Sweep(missed).Show.Known![0].State);
        }

        Assert.Equal(AirState.OffAir, _show.Sweep(10).Show.Known![0].State);
        Assert.Equal("OnAir Pulpit, OffAir Pulpit", _show.Events);
    }

    [Theory]
    [InlineData(70, false)]
    [InlineData(48, true)]
    public void Glances_tell_that_a_strong_transmitter_has_gone_and_nothing_of_a_faint_one(double cn0DbHz, bool staysOn)
    {
        _show.Sweep(2, Microphone(cn0DbHz: cn0DbHz));
        _show.Tally = new Tally { IsMidRound = true };
        Assert.Equal(staysOn ? AirState.OnAir : AirState.OffAir, _show.Sweep(5).Show.Known![0].State);
    }

    [Theory]
    [InlineData(true, null)]
    [InlineData(false, "every station has gone")]
    public void A_node_that_cannot_hear_says_unknown_and_tells_of_nobody_leaving(bool isRadioLost, string? deafness)
    {
        _show.Sweep(2, Microphone(), Microphone(520e6));
        _show.Tally = new Tally { IsRadioLost = isRadioLost, Deafness = deafness };
        ShowState during = _show.Sweep(20).Show;
        Assert.Equal((AirState.Unknown, 0, 0), (during.Known![0].State, during.Stays.Count, during.Strangers.Count));
        _show.Tally = new Tally();
        Assert.Equal(AirState.OnAir, _show.Sweep(1, Microphone(), Microphone(520e6)).Show.Known![0].State);
        Assert.Equal("OnAir Pulpit, Stranger", _show.Events);
    }

    [Fact]
    public void Television_a_stray_verdict_and_a_transmitters_own_splatter_are_no_strangers()
    {
        Emitter station = new(521e6, EmitterClass.Tv, 5.4e6, 90, -10);
        _show.Sweep(1, station, Microphone(), Microphone(513e6, 45));
        _show.Sweep(3, station, Microphone(), Microphone(PulpitHz + 90e3) with { Class = EmitterClass.Other });
        Assert.Equal("OnAir Pulpit", _show.Events);
    }

    [Fact]
    public void Silence_under_a_strong_station_is_not_called_off_air() =>
        Assert.Equal(AirState.Unknown, _show.Sweep(2, new Emitter(515e6, EmitterClass.Tv, 5.4e6, 95, -10)).Show.Known![0].State);

    [Fact]
    public void A_new_list_tells_only_of_those_that_it_makes_someone_else()
    {
        Emitter[] heard = [Microphone(), Microphone(520e6)];
        _show.Sweep(2, heard);
        _show.List = new KnownList([new(PulpitHz, "Ambo", false), new(520e6, "Guest", false)]);
        Assert.Equal(["Ambo", "Guest"], _show.Sweep(2, heard).Show.Names.Values.Order());
        _show.List = new KnownList([new(520e6, "Guest", false)]);
        _show.Sweep(2, heard);
        Assert.Equal("OnAir Pulpit, Stranger, OnAir Guest, Stranger", _show.Events);
    }

    [Fact]
    public void A_line_that_follows_the_tuning_or_was_heard_beside_the_transmitter_is_not_its_carrier()
    {
        static Emitter Line(double frequencyHz) => new(frequencyHz, EmitterClass.Spur, 100, 60, -40) { DecidedBy = [Evidence.Steady] };
        bool Occupies(double centreHz, params Emitter[] emitters) =>
            _show.Watch.Recognise(new DwellResult(centreHz - 1e6, centreHz + 1e6, DwellQuality.Good, emitters)).Emitters[0].Occupies;

        Assert.All([510e6, 511.5e6, 513e6], centreHz => Assert.False(Occupies(centreHz, Line(centreHz + 300e3))));
        Assert.False(Occupies(PulpitHz - 300e3, Line(PulpitHz)));
        Assert.True(Occupies(PulpitHz - 500e3, Line(PulpitHz)));

        Assert.False(Occupies(515e6, Line(PulpitHz + 45e3), Microphone()));
        Assert.False(Occupies(515.5e6, Line(PulpitHz + 45e3)));

        // Unless it then fades, or what it was heard beside was weaker, as a stray image is.
        Assert.True(Occupies(515.6e6, Line(PulpitHz + 45e3) with { Cn0DbHz = 66 }));
        Assert.True(Occupies(515.7e6, Line(PulpitHz + 45e3), Microphone(cn0DbHz: 50)));

        // Nor is a far weaker line that a strong transmitter leaves behind, unless it is just where that was.
        Assert.True(Occupies(515.8e6, Microphone(cn0DbHz: 114)));
        Assert.False(Occupies(515.9e6, Line(PulpitHz - 28e3)));
        Assert.True(Occupies(514.7e6, Line(PulpitHz - 1e3)));
    }

    [Fact]
    public void A_changed_file_is_taken_up_once_it_keeps_still_and_a_broken_or_missing_one_changes_nothing()
    {
        using var scratch = new Scratch();
        var time = new FakeTimeProvider();
        using KnownFile file =
            KnownFile.Follow(new KnownSettings { Path = scratch.Write("list", "Pulpit,515.2") }, Band.From(new AppSettings()), Logger.None, time)!;
        string After(int checks)
        {
            time.Advance(checks * KnownFile.CheckEvery);
            return file.List!.Entries[0].Name;
        }

        scratch.Write("list", "Ambo,515.2");
        Assert.Equal(("Pulpit", "Ambo"), (After(1), After(1)));
        scratch.Write("list", "Broken,515,200");
        Assert.Equal("Ambo", After(3));
        File.Delete(scratch["list"]);
        Assert.Equal("Ambo", After(3));
        scratch.Write("list", "Back,515.2");
        Assert.Equal("Back", After(2));
    }
}
