namespace SdrSensor.Sensing.Inquiries;

/// <summary>Runs every inquiry. It owns their order, the time that they may take, and the looks that never come.</summary>
internal sealed class InquiryRunner(LookBudget budget)
{
    // With few looks on their way, a more harmful doubt soon gets its turn.
    private const int MostOnTheirWay = 4;

    // A look that was asked for before the last review has been lost. It is asked for again, and then given up.
    private const int ReviewsToLose = 2;
    private const int ReviewsToGiveUp = 3 * ReviewsToLose;

    // A stranger this strong harms a show.
    private const double PressingDbHz = 68;

    private readonly List<Case> _open = [];

    public LookBudget Budget => budget;

    /// <summary>Whether looks are on their way, or could be asked for.</summary>
    public bool IsBusy => _open.Exists(open => budget.Allows(open.Harm, open.IsPressing) || open.Looks.Slots.Any(slot => slot.Ticket is not null));

    private int OnTheirWay => _open.Where(open => open.Harm > Harm.Hearing).Sum(open => open.Looks.Slots.Count(slot => slot.Ticket is not null));

    public bool IsOpen(Harm harm) => _open.Exists(open => open.Harm == harm);

    /// <summary>Whether a full look for the picture is already wanted at a tuning that passes a test.</summary>
    public bool Wants(Func<double, bool> isGoodTuning) => _open.Exists(open => open.Subject is LookRequest request && isGoodTuning(request.CentreHz));

    /// <summary>Opens an inquiry, unless one into the same subject is open. It starts when its turn comes.</summary>
    /// <param name="harm">What is at stake.</param>
    /// <param name="subject">What it is about.</param>
    /// <param name="procedure">Asks for looks, and gives a conclusion.</param>
    /// <param name="conclude">Acts on that.</param>
    /// <param name="weight">Of two that are as harmful, the heavier goes first, and otherwise the older.</param>
    public void Open<T>(Harm harm, object subject, Func<Looks, Inquiry<T>> procedure, Action<T> conclude, double weight = 0)
    {
        if (_open.Exists(open => open.Subject.Equals(subject)))
        {
            return;
        }

        var opened = new Case(harm, subject, weight);
        async Inquiry<T> Run()
        {
            T conclusion = await procedure(opened.Looks);
            _open.Remove(opened);
            conclude(conclusion);
            return conclusion;
        }

        opened.Start = () => _ = Run();
        _open.Add(opened);
    }

    /// <summary>The inquiry that one more look settles, simply by being added to the picture.</summary>
    public void Ask(Harm harm, LookRequest request, double weight = 0) => Open(harm, request, looks => looks.At(request), _ => { }, weight);

    /// <summary>Takes a look that cannot be used, and has it taken again for whoever wanted it.</summary>
    public void Repeat(DwellResult look, double attenuationDb)
    {
        if (Find(look) is var (_, slot))
        {
            (slot.Request, slot.Ticket) = (slot.Request with { AttenuationDb = attenuationDb }, null);
        }
        else if (look.Request is not { IsProbe: true } && !look.IsGlance)
        {
            Ask(Harm.Coverage, look.Retake with { AttenuationDb = attenuationDb, IsRetake = true });
        }
    }

    /// <summary>The harm of the inquiry that a look answers; null if none is waiting for it.</summary>
    public Harm? HarmOf(DwellResult look) => Find(look)?.Case.Harm;

    public void Deliver(DwellResult look)
    {
        if (Find(look) is var (open, slot))
        {
            open.Looks.Fill(slot, look);
        }
    }

    public List<LookRequest> TakeRequests()
    {
        List<LookRequest> requests = [];
        (int onTheirWay, bool isSettling) = (OnTheirWay, IsOpen(Harm.Settling));
        foreach (Case open in _open.OrderBy(open => open.Harm).ThenByDescending(open => (open.Start is null, open.Weight)).ToList())
        {
            bool hasRoom = open.Harm <= Harm.Hearing || onTheirWay < MostOnTheirWay;
            if (!hasRoom || !budget.Allows(open.Harm, open.IsPressing) || (open.Harm > Harm.Settling && isSettling))
            {
                continue;
            }

            (Action? start, open.Start) = (open.Start, null);
            start?.Invoke();
            foreach (Looks.Slot slot in open.Looks.Slots.Where(slot => slot is { Look: null, Ticket: null }))
            {
                slot.Ticket = new object();
                budget.CountRequest();
                onTheirWay += open.Harm > Harm.Hearing ? 1 : 0;
                requests.Add(slot.Request with { Ticket = slot.Ticket, IsUrgent = open.Harm <= Harm.Tuning });
            }
        }

        return requests;
    }

    /// <summary>Call it whenever the radio has taken every look that it had been asked for.</summary>
    public void Review()
    {
        foreach (Looks.Slot slot in _open.SelectMany(open => open.Looks.Slots).Where(slot => slot.Ticket is not null))
        {
            slot.Ticket = ++slot.Reviews % ReviewsToLose == 0 ? null : slot.Ticket;
        }

        _open.RemoveAll(open => open.Looks.Slots.Any(slot => slot.Reviews >= ReviewsToGiveUp));
    }

    /// <summary>Drops inquiries. What raised them raises them again, if it still holds.</summary>
    public void Abandon(Func<Harm, bool> isDropped) => _open.RemoveAll(open => isDropped(open.Harm));

    /// <summary>A caller that does not hand a request back with its look is answered by the tuning.</summary>
    private (Case Case, Looks.Slot Slot)? Find(DwellResult look)
    {
        bool Answers(Looks.Slot slot) =>
            slot.Ticket is not null
            && (look.Request is { } request ? request.Ticket == slot.Ticket : !look.IsGlance && !slot.Request.IsProbe && slot.Request.CentreHz == look.CentreHz);
        return _open.SelectMany(open => open.Looks.Slots.Where(Answers).Select(slot => ((Case, Looks.Slot)?)(open, slot))).FirstOrDefault();
    }

    private sealed class Case(Harm harm, object subject, double weight)
    {
        public Harm Harm => harm;

        public object Subject => subject;

        public double Weight => weight;

        public Looks Looks { get; } = new();

        /// <summary>Whether it is about something strong, or has had looks that are wasted unless it goes on.</summary>
        public bool IsPressing => weight >= PressingDbHz || Start is null;

        /// <summary>Null once it has started.</summary>
        public Action? Start { get; set; }
    }
}
