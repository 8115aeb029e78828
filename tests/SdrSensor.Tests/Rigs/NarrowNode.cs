using SdrSensor.Settings;

namespace SdrSensor.Tests.Rigs;

/// <summary>A few narrow channels, with short looks and slow retunes, which makes for little computing in each simulated second.</summary>
internal static class NarrowNode
{
    public const double LowHz = 515e6;
    public const double ChannelHz = 500e3;

    public static SweptNode Over(Scene scene, int channels, double dwellSeconds, double retuneSeconds)
    {
        var node = new SweptNode(scene, null, "narrow");
        node.Settings.Plans["narrow"] =
        [
            .. Enumerable.Range(0, channels)
                .Select(i => new ChannelSettings { Name = $"{i}", LowHz = LowHz + (i * ChannelHz), HighHz = LowHz + ((i + 1) * ChannelHz) }),
        ];
        (node.Settings.Sensing.DwellMs, node.Settings.Sensing.Paper.MonteCarloTrials, node.Radio.RetuneSeconds) = (1000 * dwellSeconds, 400, retuneSeconds);
        return node;
    }
}
