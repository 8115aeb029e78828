namespace SdrSensor.Tests.App;

[Trait("Lane", "Computing")]
public class FaultStormTests
{
    [Fact]
    public async Task Overlapping_faults_never_free_a_microphones_channel_and_each_is_recovered_from()
    {
        FaultStorm storm = await new FaultStorm(seed: 1, faults: 100).RunAsync();
        Assert.True(storm.Failures.Count == 0, storm.Failures.FirstOrDefault());
        Assert.Equal(100, storm.Injected);
        Assert.True(storm.WorstSweeps > 0);
    }
}
