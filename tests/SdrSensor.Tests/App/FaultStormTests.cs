namespace SdrSensor.Tests.App;

[Trait("Lane", "Computing")]
public class FaultStormTests
{
    [Theory]
    [InlineData(false, 100)]
    [InlineData(true, 30)]
    public async Task Each_fault_is_caught_and_recovered_from_and_no_storm_of_them_frees_a_microphones_channel(bool isHall, int faults)
    {
        FaultStorm storm = await new FaultStorm(seed: 1, faults, isHall).RunAsync();
        Assert.True(storm.Failures.Count == 0, storm.Failures.FirstOrDefault());
        Assert.Equal(faults, storm.Injected);
        Assert.True(storm.WorstSweeps > 0);
    }
}
