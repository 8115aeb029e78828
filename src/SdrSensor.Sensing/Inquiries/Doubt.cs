namespace SdrSensor.Sensing.Inquiries;

/// <summary>What an inquiry works with.</summary>
internal sealed record InquiryContext(BandPicture Picture, ReceiverModel Receiver, InquiryRunner Runner);

/// <summary>One kind of doubt: it watches the picture of the band, and opens an inquiry where more looks would tell.</summary>
internal abstract class Doubt(InquiryContext context)
{
    private readonly HashSet<object> _done = [];
    private int _sweep;

    protected BandPicture Picture => context.Picture;

    protected CopySifter Copies => context.Picture.Copies;

    protected ReceiverModel Receiver => context.Receiver;

    protected InquiryRunner Runner => context.Runner;

    protected double UsableHz => Picture.UsableHz;

    /// <summary>The register of doubts. A new one is a file and a line here. Those about the tuning are <see cref="TuningCheck"/>'s.</summary>
    public static Doubt[] All(InquiryContext context) =>
    [
        new SecondLook(context),
        new AroundClipper(context),
        new ConverterNoise(context),
        new OutsideFloor(context),
        new OutsideStations(context),
        new LostAntenna(context),
        new CopyTest(context),
        new UnderProducts(context),
        new StationEdges(context),
        new BlindSpots(context),
        new GainSteps(context),
    ];

    /// <summary>Called when a look has been added to the picture.</summary>
    public virtual void AfterLook(DwellResult look, IReadOnlyList<Emitter> doubtful) { }

    /// <summary>Called when every hop has had its full look and the picture has been reviewed, and again after any looks that this asks for.</summary>
    public virtual void AfterSweep(DateTimeOffset now) { }

    /// <summary>Whether this is the first time in this sweep that something has been doubted.</summary>
    protected bool IsFirstInSweep(object subject)
    {
        _done.RemoveWhere(_ => _sweep != Picture.Spectrum.Sweep);
        _sweep = Picture.Spectrum.Sweep;
        return _done.Add(subject);
    }

    /// <summary>A full look that has a frequency well inside the passband, and elsewhere in it than at another tuning.</summary>
    protected LookRequest Elsewhere(Emitter emitter, double lastCentreHz)
    {
        double targetHz = emitter.PilotHz ?? emitter.FrequencyHz;
        double asideHz = UsableHz / (emitter.IsWide ? 16 : 5);
        return Receiver.Setup.LookAt(targetHz + (lastCentreHz > targetHz ? -asideHz : asideHz));
    }
}
