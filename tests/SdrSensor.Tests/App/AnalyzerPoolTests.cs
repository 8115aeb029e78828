using SdrSensor.Pipeline;

namespace SdrSensor.Tests.App;

public class AnalyzerPoolTests
{
    [Theory]
    [InlineData(true, false, AnalyzerPool.BacklogToGrow - 1, 1)]
    [InlineData(true, false, 100, 2)]
    [InlineData(true, true, 100, 1)]
    [InlineData(false, false, 1, 2)]
    public async Task A_live_radio_gets_a_second_analyzer_only_when_full_looks_keep_waiting(bool isPaced, bool areGlances, int overlaps, int analyzers)
    {
        int made = 0;
        var pool = new AnalyzerPool(2, () =>
        {
            made++;
            return Scenes.Analyzer();
        })
        { IsPaced = isPaced };
        DwellAnalyzer busy = await pool.RentAsync(false, default);

        for (int i = 0; i < overlaps; i++)
        {
            ValueTask<DwellAnalyzer> next = pool.RentAsync(areGlances, default);
            pool.Return(busy);
            busy = await next;
        }

        Assert.Equal(analyzers, made);
    }
}
