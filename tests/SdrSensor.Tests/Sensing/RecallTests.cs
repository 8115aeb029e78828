namespace SdrSensor.Tests.Sensing;

/// <summary>What one dwell takes on trust from those before it.</summary>
[Trait("Lane", "Computing")]
public class RecallTests
{
    private static readonly SceneSignal[] Spurs =
        [Air.Spur(515.75e6, 54), .. Enumerable.Range(1, 59).Select(i => Air.Spur(514.1e6 + (1.5e6 * (i * i * 0.618034 % 1)), 46 + (i % 12)))];

    [Theory]
    [InlineData(SignalKind.Soft, 900)]
    [InlineData(SignalKind.Silent, 3100)]
    [InlineData(SignalKind.Speech, 0)]
    [InlineData(SignalKind.Digital, 0)]
    public void A_microphone_that_starts_on_a_proven_spur_is_found_in_its_first_dwell(SignalKind kind, double offsetHz)
    {
        DwellAnalyzer analyzer = Scenes.Analyzer();
        DwellResult first = analyzer.Analyze(Scenes.Render(Air.Stick, Scenes.CentreHz, Spurs));
        Assert.InRange(first.Proofs.Count, 45, 60);
        SceneSignal microphone = Air.Microphone(Spurs[0].FrequencyHz + offsetHz, 62, kind);
        DwellResult next = analyzer.Analyze(Scenes.Render(Air.Stick, Scenes.CentreHz, [.. Spurs, microphone]), Recall.Empty.With(first));
        Assert.Contains(next.Emitters, emitter => emitter.Occupies && emitter.Overlaps(microphone.FrequencyHz - 1, microphone.FrequencyHz + 1));
    }

    [Fact]
    public void Proven_spurs_are_still_listed_and_each_is_examined_again_in_its_turn()
    {
        DwellAnalyzer analyzer = Scenes.Analyzer();
        Dwell dwell = Scenes.Render(Air.Stick, Scenes.CentreHz, Spurs);
        DwellResult first = analyzer.Analyze(dwell);
        DwellResult next = analyzer.Analyze(dwell, Recall.Empty.With(first));
        Assert.Equal(
            first.Emitters.Select(emitter => (emitter.FrequencyHz, emitter.Class, emitter.Tp)),
            next.Emitters.Select(emitter => (emitter.FrequencyHz, emitter.Class, emitter.Tp)));
        Assert.All(first.Proofs, proof => Assert.Single(Enumerable.Range(1, 20), looks => !Recall.Holds(proof with { Looks = looks })));
        Assert.All(first.Proofs, proof => Assert.Single(Enumerable.Range(21, 60), looks => !Recall.Holds(proof with { Looks = looks })));
    }

    [Theory]
    [InlineData(SignalKind.Silent)]
    [InlineData(SignalKind.Digital)]
    public void An_established_microphone_is_taken_on_trust_and_goes_when_it_is_switched_off(SignalKind kind)
    {
        SceneSignal microphone = Air.Microphone(515.4e6, 70, kind);
        (DwellAnalyzer analyzer, Recall recall, DwellResult last) = Stare(microphone);
        Assert.Contains(last.Proofs, proof => proof.Emitter is { Occupies: true } && recall.Trusts(proof, Scenes.CentreHz, isCrowded: false));
        Assert.Equal(70, Assert.Single(last.Emitters, emitter => emitter.Occupies).Cn0DbHz, 1.5);
        DwellResult after = analyzer.Analyze(Scenes.Render(Air.Stick, Scenes.CentreHz, [Air.Spur(microphone.FrequencyHz, 60)]), recall);
        Assert.DoesNotContain(after.Emitters, emitter => emitter.Occupies);
    }

    [Theory]
    [InlineData(SignalKind.Silent)]
    [InlineData(SignalKind.Soft)]
    public void A_carrier_that_was_long_a_spur_is_a_microphone_within_four_looks_of_being_modulated(SignalKind kind)
    {
        (DwellAnalyzer analyzer, Recall recall, DwellResult last) = Stare(Air.Spur(515.4e6, 65));
        Assert.DoesNotContain(last.Emitters, emitter => emitter.Occupies);
        Dwell modulated = Scenes.Render(Air.Stick, Scenes.CentreHz, [Air.Microphone(515.4e6, 65, kind)]);
        for (int look = 0; look < 4; look++)
        {
            last = analyzer.Analyze(modulated, recall = recall.With(last));
        }

        Assert.Contains(last.Emitters, emitter => emitter.Class == EmitterClass.Microphone);
    }

    [Fact]
    public void Television_is_searched_for_again_at_a_new_tuning_and_now_and_then_at_the_old_one()
    {
        var empty = new DwellResult(514e6, 516e6, DwellQuality.Good, []);
        Recall recall = Recall.Empty;
        int[] searched = [.. Enumerable.Range(1, 45).Where(_ => !(recall = recall.With(empty)).RulesOutTelevision(515e6))];
        Assert.Equal([1, 2, 20, 40], searched);
        Assert.False(recall.RulesOutTelevision(517e6));
        Assert.False(recall.With(empty with { Emitters = [new Emitter(515e6, EmitterClass.Tv, 5e6, 55, -40)] }).RulesOutTelevision(515e6));
    }

    [Fact]
    public void An_index_finds_what_a_search_of_everything_finds()
    {
        var random = new Random(1);
        double[][] spans =
        [
            .. Enumerable.Range(0, 300)
                .Select(_ => (1000 * random.NextDouble()) - 500)
                .Select(low => new[] { low, low + (Math.Pow(random.NextDouble(), 40) * 900) }),
        ];
        var index = new SpanIndex<double[]>(bucketWidth: 5);
        Array.ForEach(spans, span => index.Add(span, span[0], span[1]));
        Assert.All(Enumerable.Range(-520, 1100), at =>
            Assert.Same(Array.Find(spans, span => span[0] < at + 3 && span[1] > at), index.Find(at, at + 3, span => span[0] < at + 3 && span[1] > at))
        );
    }

    private static (DwellAnalyzer Analyzer, Recall Recall, DwellResult Last) Stare(SceneSignal signal)
    {
        DwellAnalyzer analyzer = Scenes.Analyzer();
        Dwell dwell = Scenes.Render(Air.Stick, Scenes.CentreHz, [signal]);
        Recall recall = Enumerable.Range(0, 11).Aggregate(Recall.Empty, (known, _) => known.With(analyzer.Analyze(dwell, known)));
        return (analyzer, recall, analyzer.Analyze(dwell, recall));
    }
}
