using SdrSensor.Sensing.Detectors;
using SdrSensor.Sensing.Scan;

namespace SdrSensor.Sensing;

/// <summary>
/// Turns a dwell's narrow candidates into emitters, by one rule: explain the most with the fewest transmitters.
/// FM combs go first, then humps, then single lines, each strongest first. An emitter claims the candidates that it
/// accounts for, and a line that nothing claims and no test finds modulated is a spur.
/// </summary>
internal sealed class Classifier
{
    // Regrowth and reciprocal mixing reach past a strong transmitter's own channel, this far under it.
    private const double SplatterDb = 35;

    // A wide signal's pilots stay under this.
    private const double StrongestPilotDbHz = 44;
    private const double CombSpanHz = 25_000;

    // Fewer unrelated lines than this have the phases of FM now and then.
    private const int SureCombLines = 6;

    private readonly Survey _survey;
    private readonly CarrierTest _carriers;
    private readonly CombTest _combs;
    private readonly HumpTest _humps;
    private List<Candidate> _lines = [];
    private List<Candidate> _humpList = [];
    private List<Emitter> _found = [];

    public Classifier(Survey survey, PeakScan peaks, Envelope envelope, CarrierTest carriers, SensingSettings settings)
    {
        (_survey, _carriers) = (survey, carriers);
        _combs = new CombTest(survey, envelope, settings);
        _humps = new HumpTest(survey, peaks, envelope, _combs, carriers, settings);
    }

    private double ChannelBins => Emitter.MicrophoneChannelHz / 2 / _survey.BinHz;

    public List<Emitter> Classify(List<Candidate> lines, List<Candidate> humps, List<Emitter> wide)
    {
        (_lines, _humpList, _found) = (lines, humps, []);
        bool IsOnWideSignal(double frequencyHz) => wide.Exists(signal => signal.Overlaps(frequencyHz, frequencyHz));
        lines.RemoveAll(line =>
            line.Cn0DbHz < StrongestPilotDbHz
            && wide.Exists(signal => signal.Class == EmitterClass.Tv && signal.Overlaps(FrequencyOf(line), FrequencyOf(line)))
        );

        SetImagesAside();
        FindCombs();
        JudgeHumps();
        JudgeLines();

        // A wide signal has bursts and ridges of its own, so on top of one only proof of FM or a strong CW counts.
        _found.RemoveAll(emitter =>
            IsOnWideSignal(emitter.FrequencyHz)
            && !(
                emitter.Class == EmitterClass.Spur
                    ? emitter.Tp is not null && emitter.Cn0DbHz >= StrongestPilotDbHz
                    : emitter.Class == EmitterClass.Microphone && !emitter.DecidedBy.Contains(Evidence.Spread)
            )
        );
        return _found;
    }

    private double FrequencyOf(Candidate candidate) => _survey.FrequencyOf(candidate.Bin);

    private void SetImagesAside()
    {
        foreach (
            Candidate candidate in _humpList.Concat(_lines).Where(candidate => !candidate.Claimed && IqImage.Explains(_survey, candidate))
        )
        {
            candidate.Claimed = true;
            if (!_found.Exists(image => Math.Abs(image.FrequencyHz - FrequencyOf(candidate)) < Emitter.MicrophoneChannelHz / 2))
            {
                Emitter image = _lines.Contains(candidate)
                    ? _carriers.Measure(candidate)
                    : new Emitter(
                        FrequencyOf(candidate),
                        EmitterClass.Spur,
                        candidate.Width * _survey.BinHz,
                        candidate.Cn0DbHz,
                        Statistics.ToDb(candidate.Power)
                    );
                _found.Add(image with { DecidedBy = [Evidence.Image] });
            }
        }
    }

    private void FindCombs()
    {
        HashSet<Candidate> tried = new(ReferenceEqualityComparer.Instance);
        foreach (Candidate seed in _lines.Where(line => !line.Claimed && !tried.Contains(line)))
        {
            // Lines that are a small part of a hump are the hump's to explain.
            if (
                _humpList.Exists(hump =>
                    hump.Contains(seed.Bin) && hump.Power > _lines.Where(line => hump.Contains(line.Bin)).Sum(line => line.Power)
                )
            )
            {
                continue;
            }

            (Envelope.Shape? fm, List<Candidate> members) = _combs.Find(seed, _lines);
            tried.UnionWith(members);
            if (fm is { } comb)
            {
                double strongest = members.Max(line => line.Power);
                double halfHz = members
                    .Where(line => line.Power > strongest / 100)
                    .Max(line => Math.Abs(FrequencyOf(line) - comb.CentreHz));
                members.ForEach(line => line.Claimed = true);
                Accept(
                    new Emitter(
                        comb.CentreHz,
                        EmitterClass.Microphone,
                        2 * halfHz,
                        Statistics.ToDb(comb.Power / seed.Noise),
                        Statistics.ToDb(comb.Power)
                    )
                    {
                        DecidedBy = [Evidence.Envelope],
                        Borderline = members.Count < SureCombLines,
                    },
                    members
                );
            }
        }
    }

    private void JudgeHumps()
    {
        foreach (Candidate hump in _humpList.Where(hump => !hump.Claimed))
        {
            List<Candidate> inside = _lines.FindAll(line =>
                !line.Claimed && line.High >= hump.Low - HumpTest.Margin(hump) && line.Low <= hump.High + HumpTest.Margin(hump)
            );
            Emitter? emitter = _lines.Exists(line => _humps.IsSkirt(hump, line)) ? null : _humps.Judge(hump, inside);
            if (emitter is { DecidedBy: [Evidence.Keyed] } && SetSteadyLinesAside(hump, inside))
            {
                emitter = _humps.Judge(hump, inside);
            }

            hump.Claimed = emitter is not null;
            if (emitter is { Occupies: true } or { DecidedBy: [Evidence.NoiseLike] })
            {
                Accept(emitter, inside);
            }
            else if (emitter is not null && inside.Count == 0)
            {
                _found.Add(emitter);
            }
        }
    }

    /// <summary>A spur stays a spur when something keyed comes up under it. Keying's own lines come in mirrored pairs.</summary>
    /// <returns>Whether there were any.</returns>
    private bool SetSteadyLinesAside(Candidate hump, List<Candidate> inside)
    {
        foreach (Candidate line in inside.Where(line => line.Power > hump.Power / 10 && !CombTest.IsMirrored(line, hump.Bin, inside)))
        {
            if (_carriers.Judge(line) is { Occupies: false } spur)
            {
                line.Claimed = true;
                _found.Add(spur);
            }
        }

        return inside.RemoveAll(line => line.Claimed) > 0;
    }

    private void JudgeLines()
    {
        foreach (Candidate line in _lines.Where(line => !line.Claimed))
        {
            line.Claimed = true;
            Emitter emitter = _carriers.Judge(line, isInComb: IsInComb(line));
            Emitter? host = _found.Find(other =>
                other.Occupies
                && Math.Abs(other.FrequencyHz - emitter.FrequencyHz)
                    < Math.Max(other.BandwidthHz, other.Class == EmitterClass.Microphone ? Emitter.MicrophoneChannelHz : 0) / 2
            );
            if (!emitter.Occupies)
            {
                _found.Add(emitter with { Borderline = line.NeedsCloserLook });
                ClaimSidebands(line);
            }
            else if (host is null || emitter.PowerDbfs > host.PowerDbfs || emitter.Class > host.Class)
            {
                _found.RemoveAll(other => ReferenceEquals(other, host) && other.Class <= emitter.Class);
                Accept(emitter, []);
            }
        }
    }

    /// <summary>Whether a line is the middle, or one end, of three evenly spaced lines a few kHz apart and of much the same strength.</summary>
    private bool IsInComb(Candidate line)
    {
        List<Candidate> near = _lines.FindAll(other =>
            Math.Abs(other.Bin - line.Bin) * _survey.BinHz < CombSpanHz && other.Power > line.Power / 5
        );
        return near.Exists(middle =>
            ReferenceEquals(middle, line)
                ? near.Exists(end => CombTest.IsMirrored(end, line.Bin, near))
                : CombTest.IsMirrored(line, middle.Bin, near)
        );
    }

    /// <summary>A spur's own AM or hum sidebands are part of it.</summary>
    private void ClaimSidebands(Candidate carrier)
    {
        List<Candidate> near = _lines.FindAll(line => Math.Abs(line.Bin - carrier.Bin) < ChannelBins && line.Power < carrier.Power / 3);
        near.FindAll(line => CombTest.IsMirrored(line, carrier.Bin, near)).ForEach(line => line.Claimed = true);
    }

    /// <summary>Lists an emitter, with the paper's statistics if it has a line to test, and claims what belongs to it.</summary>
    private void Accept(Emitter emitter, List<Candidate> ownLines)
    {
        double centre = _survey.BinOf(emitter.FrequencyHz);
        double halfBins = emitter.BandwidthHz / 2 / _survey.BinHz;
        double nearCentre = Math.Max(1.5, emitter.DecidedBy.Contains(Evidence.Spread) ? halfBins / 5 : 0);
        Candidate? carrier = ownLines.Find(line => Math.Abs(line.Bin - centre) < nearCentre);
        if (emitter.Tp is null && (carrier ?? ownLines.Find(line => _combs.HasEnergyOpposite(line, centre))) is { } tested)
        {
            Emitter measured = _carriers.Measure(tested);
            emitter = emitter with
            {
                Tp = measured.Tp,
                Ta = measured.Ta,
                FrequencyHz = carrier is null ? emitter.FrequencyHz : measured.FrequencyHz,
            };
            centre = _survey.BinOf(emitter.FrequencyHz);
        }

        _found.Add(emitter);
        double reach = emitter.Class == EmitterClass.Microphone ? ChannelBins : halfBins + 3;
        double splatter = emitter.Occupies ? Statistics.FromDb(emitter.PowerDbfs - SplatterDb) : 0;
        foreach (Candidate hump in _humpList)
        {
            hump.Claimed |= Math.Abs(hump.Bin - centre) < (hump.Power < splatter ? 1.6 * ChannelBins : reach);
        }

        // A line with nothing opposite it is not part of a symmetric signal, and gets its own verdict.
        foreach (Candidate line in _lines)
        {
            double distance = Math.Abs(line.Bin - centre);
            line.Claimed |=
                distance < nearCentre
                || (distance < (line.Power < splatter ? 1.6 * ChannelBins : reach) && _combs.HasEnergyOpposite(line, centre));
        }
    }
}
