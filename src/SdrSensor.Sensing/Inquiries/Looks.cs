namespace SdrSensor.Sensing.Inquiries;

/// <summary>One open inquiry's way to the radio.</summary>
internal sealed class Looks
{
    private Inquiry<DwellResult[]>? _wait;

    /// <summary>The looks that it is waiting for, in order.</summary>
    public Slot[] Slots { get; private set; } = [];

    public async Inquiry<DwellResult> At(LookRequest request) => (await InARow(request))[0];

    /// <summary>A look that only answers the question, and is no part of the picture of the band.</summary>
    public Inquiry<DwellResult> Probe(LookRequest request) => At(request with { IsProbe = true });

    public Inquiry<DwellResult[]> InARow(params LookRequest[] requests)
    {
        Slots = Array.ConvertAll(requests, request => new Slot { Request = request });
        return _wait = new Inquiry<DwellResult[]>();
    }

    /// <summary>The procedure goes on in this call, once it has all that it asked for.</summary>
    public void Fill(Slot slot, DwellResult look)
    {
        (slot.Look, slot.Ticket) = (look, null);
        if (Array.TrueForAll(Slots, other => other.Look is not null))
        {
            (DwellResult[] looks, Slots) = (Array.ConvertAll(Slots, filled => filled.Look!), []);
            _wait!.Complete(looks);
        }
    }

    internal sealed class Slot
    {
        public LookRequest Request { get; set; }

        /// <summary>Set while the request is with the radio. Each asking has its own, so that a late answer to an earlier one counts for nothing.</summary>
        public object? Ticket { get; set; }

        /// <summary>How many reviews have passed since it was asked.</summary>
        public int Reviews { get; set; }

        public DwellResult? Look { get; set; }
    }
}
