namespace SdrSensor.Radios.RtlSdr;

/// <summary>The steps of an RTL-SDR's one gain, in tenths of a dB, and the one that is nearest to the configured gain.</summary>
internal sealed class TunerGains
{
    private const double DefaultGainDb = 29.7;

    private readonly int[] _steps;
    private readonly int _configured;

    public TunerGains(int[] steps, RadioSettings settings)
    {
        _steps = steps;
        _configured = Nearest(10 * (settings.GainDb ?? DefaultGainDb));
    }

    public double GainDb => _configured / 10.0;

    public double MaxAttenuationDb => (_configured - _steps.Min()) / 10.0;

    /// <summary>What librtlsdr lists for a type of tuner. rtl_tcp says only how many there are.</summary>
    public static int[] StepsOf(int tunerType) =>
        tunerType switch
        {
            1 => [-10, 15, 40, 65, 90, 115, 140, 165, 190, 215, 240, 290, 340, 420], // E4000
            2 => [-99, -40, 71, 179, 192], // FC0012
            3 => [-99, -73, -65, -63, -60, -58, -54, 58, 61, 63, 65, 67, 68, 70, 71, 179, 181, 182, 184, 186, 188, 191, 197], // FC0013
            4 => [0], // FC2580
            _ => [0, 9, 14, 27, 37, 77, 87, 125, 144, 157, 166, 197, 207, 229, 254, 280, 297, 328, 338, 364, 372, 386, 402, 421, 434, 439, 445, 480, 496],
        };

    /// <summary>The step that is nearest to so much under the configured one.</summary>
    public int StepFor(double askedDb) => Nearest(_configured - (10 * Math.Max(0, askedDb)));

    public double AttenuationOf(double askedDb) => (_configured - StepFor(askedDb)) / 10.0;

    private int Nearest(double tenths) => _steps.MinBy(step => Math.Abs(step - Math.Max(tenths, _steps.Min())));
}
