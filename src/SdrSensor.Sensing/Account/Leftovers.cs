using SdrSensor.Sensing.Explain;

namespace SdrSensor.Sensing.Account;

/// <summary>
/// Closes the account. Strong power that nothing has explained occupies, and weak power is listed as a spur. A wide
/// signal then takes in its own ripple, pilots and bursts, and pieces of one signal are joined.
/// </summary>
internal sealed class Leftovers(Findings findings, Ledger ledger, List<Entry> entries)
{
    // Over the signal under it, a wide signal's own pilots stay below this.
    private const double StrongestPilotDbHz = 44;

    // What is left of a block beside a TV channel is only that station's skirt or offset.
    private const double StubHz = 600_000;

    private Survey Survey => findings.Survey;

    public List<Emitter> List()
    {
        List<Emitter> television = [.. entries.Select(entry => entry.Emitter).Where(emitter => emitter.Class == EmitterClass.Tv)];
        ILookup<bool, Block> isRack = findings.Blocks.Where(block => !block.IsFoldedBack && !ledger.Excuses(PieceOf(block))).ToLookup(IsRack);
        List<Emitter> microphones =
        [
            .. entries.Where(entry => entry.Emitter.Class == EmitterClass.Microphone).Select(entry => OverTheNoiseOf(isRack[true], entry)),
        ];
        List<Emitter> blocks = [.. isRack[false].Select(block => Describe(PieceOf(block), EmitterClass.Other, Evidence.Energy)).SelectMany(OutsideTelevision)];
        List<Emitter> wide = [.. television.Select(ChannelOf), .. blocks];
        bool IsOnWide(Emitter emitter) => wide.Exists(signal => signal.Overlaps(emitter.FrequencyHz, emitter.FrequencyHz));
        bool IsInMicrophone(Emitter other) =>
            microphones.Exists(microphone =>
                Math.Abs(microphone.FrequencyHz - other.FrequencyHz) < Math.Max(Emitter.MicrophoneChannelHz, microphone.BandwidthHz) / 2
                && other.PowerDbfs < microphone.PowerDbfs + 3
            );

        List<Emitter> narrow =
        [
            .. entries
                .Where(entry => entry.Emitter.Class == EmitterClass.Other && !ledger.Excuses(PieceOf(entry.Subject)))
                .Select(entry => entry.Emitter),
            .. Unexplained(isRack[true]),
        ];
        microphones.RemoveAll(microphone => microphone.Borderline && IsOnWide(microphone));
        narrow.RemoveAll(emitter => IsOnWide(emitter) || IsInMicrophone(emitter));
        IEnumerable<Emitter> spurs = entries
            .Where(entry => entry.Emitter.Class == EmitterClass.Spur && (entry.Subject is Block || !IsOnWide(entry.Emitter) || StandsClear(entry.Subject)))
            .Select(entry => entry.Emitter);

        // A pulsed or unevenly loaded signal comes out of the scans in pieces.
        List<Emitter> others = Emitter.Join([.. blocks, .. narrow.Where(emitter => emitter.Occupies)], Emitter.MicrophoneChannelHz / 2);
        return
        [
            .. television, .. microphones.Select(DoubtedInLeakage), .. spurs, .. narrow.Where(emitter => !emitter.Occupies), .. others.Select(DoubtedInLeakage),
        ];
    }

    private static Piece PieceOf(Candidate candidate) => new(candidate.Low, candidate.High, candidate.Power, candidate.Noise);

    /// <summary>Among the hundreds of lines of leakage, a few always happen to look modulated. Only a transmitter does so twice.</summary>
    private Emitter DoubtedInLeakage(Emitter emitter) =>
        !emitter.IsWide
        && findings.Grids.Values.Any(grid =>
            grid.IsWiderThanMicrophones
            && emitter.Overlaps(Survey.FrequencyOf(grid.Low) - Emitter.MicrophoneChannelHz, Survey.FrequencyOf(grid.High) + Emitter.MicrophoneChannelHz)
            && emitter.PowerDbfs < Statistics.ToDb(grid.Power)
        )
            ? emitter with { Borderline = true }
            : emitter;

    private Emitter ChannelOf(Emitter station) =>
        station with { BandwidthHz = ((Slice)entries.Find(entry => entry.Emitter == station)!.Subject).Channel.WidthHz };

    private bool StandsClear(Candidate spur) =>
        spur is Line && Statistics.ToDb(spur.Power / Statistics.Mean(findings.Continuum.Between(spur.Low - 8, spur.High + 9))) > StrongestPilotDbHz;

    private IEnumerable<Emitter> Unexplained(IEnumerable<Block> racks)
    {
        IEnumerable<Piece> lines = findings.Lines.All.Where(ledger.IsOpen).Select(PieceOf);
        IEnumerable<Piece> humps = findings
            .Humps.Where(hump => hump.Kind == HumpKind.Raised)
            .SelectMany(hump => ledger.OpenPieces(hump).Where(piece => piece.Cn0DbHz >= Levels.StrongDbHz || piece.Width == hump.Width));
        return lines
            .Concat(humps)
            .Concat(racks.SelectMany(ledger.OpenPieces).Where(piece => piece.Cn0DbHz >= Levels.StrongDbHz))
            .Where(piece => piece.Power > 0 && !ledger.Excuses(piece))
            .Select(piece =>
                piece.Cn0DbHz < Levels.StrongDbHz
                    ? Describe(piece, EmitterClass.Spur, Evidence.Weak)
                    : Describe(piece, EmitterClass.Other, Evidence.Unexplained));
    }

    /// <summary>A block stands whole with a microphone on top of it. One that is mostly microphones and the gaps between them is a rack.</summary>
    private bool IsRack(Block block)
    {
        const double RaisedShare = 0.1;
        bool IsRaised(Piece piece) => piece.Power > RaisedShare * piece.Noise * piece.Width * Survey.BinHz && !ledger.Excuses(piece);
        return entries.Exists(entry => entry.Emitter.Class == EmitterClass.Microphone && block.Contains(entry.Subject.Bin))
            && ledger.OpenPieces(block).Where(IsRaised).Sum(piece => piece.Width) < block.Width / 2;
    }

    /// <summary>The floor follows a rack, so the noise under its carriers is that beside it.</summary>
    private static Emitter OverTheNoiseOf(IEnumerable<Block> racks, Entry microphone) =>
        racks.FirstOrDefault(rack => rack.Contains(microphone.Subject.Bin) && rack.Noise < microphone.Subject.Noise) is { } under
            ? microphone.Emitter with { Cn0DbHz = microphone.Emitter.PowerDbfs - Statistics.ToDb(under.Noise) }
            : microphone.Emitter;

    private IEnumerable<Emitter> OutsideTelevision(Emitter block)
    {
        List<Emitter> parts = [block];
        foreach (Entry entry in entries)
        {
            if (entry.Subject is Slice { Channel: var channel })
            {
                parts = [.. parts.SelectMany(part => Outside(part, channel))];
            }
        }

        return parts;
    }

    private static IEnumerable<Emitter> Outside(Emitter signal, TvChannel channel)
    {
        if (!signal.Overlaps(channel.LowHz, channel.HighHz))
        {
            return [signal];
        }

        (double Low, double High)[] parts = [(signal.LowHz, channel.LowHz), (channel.HighHz, signal.HighHz)];
        return parts
            .Where(part => part.High - part.Low > StubHz)
            .Select(part => signal with { FrequencyHz = (part.Low + part.High) / 2, BandwidthHz = part.High - part.Low });
    }

    private Emitter Describe(Piece piece, EmitterClass verdict, string evidence) =>
        new(Survey.FrequencyOf(piece.Bin), verdict, piece.Width * Survey.BinHz, piece.Cn0DbHz, Statistics.ToDb(piece.Power)) { DecidedBy = [evidence] };
}
