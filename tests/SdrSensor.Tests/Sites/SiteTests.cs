namespace SdrSensor.Tests.Sites;

/// <summary>The short form of the <c>sites</c> benchmark.</summary>
[Trait("Lane", "Computing")]
public class SiteTests
{
    [Theory]
    [InlineData("Countryside", 1, "14-19")]
    [InlineData("City", 2, "14-19")]
    [InlineData("Hall", 3, "14-21")]
    public async Task Through_a_harsh_but_healthy_radio_a_user_sees_nothing_wrong(string kind, int seed, string channels)
    {
        var site = new Site(Enum.Parse<SiteKind>(kind), RadioKind.RtlSdr, seed, 30, channels);
        var score = new Score(site, await site.Node(site.Transmitters, site.IsCalibrated).RunForAsync(site.Seconds));
        int wrong = score.Faults.Count + score.FalseStrangers + score.WrongEvents + score.LateStrangers + (site.Kind == SiteKind.Hall ? 0 : score.Ghosts);
        Assert.True(score.WrongFreeSeconds == 0 && wrong == 0, string.Join('\n', score.Details));
        Assert.InRange(score.RightState.Good / score.RightState.All, 0.99, 1);
    }

    [Fact]
    public async Task The_score_sees_a_microphone_that_the_node_does_not_and_one_that_is_not_there()
    {
        var site = new Site(SiteKind.Countryside, RadioKind.RtlSdr, 1, 3, "14-15");
        SweptNode node = await site.Node([Air.Microphone(470.1e6, 75)], isCalibrated: false).RunAsync(6);
        site.Strangers.Add(Air.Microphone(479e6));
        var score = new Score(site, node);
        Assert.True(score.WrongFreeSeconds > 0);
        Assert.Equal((1, 1), (score.Ghosts, score.FalseStrangers));
        Assert.InRange(score.RightState.Good / score.RightState.All, 0, 0.9);
    }
}
