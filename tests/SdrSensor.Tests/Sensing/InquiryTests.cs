using SdrSensor.Sensing.Inquiries;

namespace SdrSensor.Tests.Sensing;

[Trait("Lane", "Computing")]
public class InquiryTests
{
    private readonly InquiryRunner _runner = new(new LookBudget(TimeSpan.FromSeconds(60)));
    private DateTimeOffset _now = DateTimeOffset.UnixEpoch;

    [Fact]
    public void A_procedure_goes_on_with_each_of_its_own_looks_and_concludes_once()
    {
        static async Inquiry<double> Sum(Looks looks) =>
            (await looks.At(new LookRequest(1e6, 0))).CentreHz + (await looks.At(new LookRequest(2e6, 0))).CentreHz;
        List<double> concluded = [];
        _runner.Open(Harm.Copy, "subject", Sum, concluded.Add);
        _runner.Open(Harm.Copy, "subject", Sum, concluded.Add);
        Assert.Equal(2, Serve());
        Assert.Equal([3e6], concluded);
    }

    [Fact]
    public void The_most_harmful_doubt_goes_first_and_of_two_alike_the_heavier()
    {
        _runner.Ask(Harm.Detail, new LookRequest(4, 0));
        _runner.Ask(Harm.Copy, new LookRequest(3, 0), weight: 1);
        _runner.Ask(Harm.Copy, new LookRequest(2, 0), weight: 2);
        _runner.Ask(Harm.Hearing, new LookRequest(1, 0));
        Assert.Equal([1, 2, 3, 4], _runner.TakeRequests().Select(request => request.CentreHz));
    }

    [Fact]
    public void No_crowd_of_doubts_takes_more_than_its_share_of_the_passes()
    {
        const int Hops = 80;
        Enumerable.Range(1, 500).ToList().ForEach(hz => _runner.Ask(Harm.Copy, new LookRequest(hz, 0)));
        int Pass()
        {
            int extra = Enumerable.Range(0, Hops).Sum(_ => Take(null) + Serve());
            _runner.Budget.StartPass();
            return extra;
        }

        Assert.InRange(Pass(), Hops / 2, Hops + 10);
        Assert.InRange(Enumerable.Range(0, 8).Average(_ => Pass()), Hops / 5, Hops / 3);
    }

    [Fact]
    public void A_look_that_never_comes_is_asked_for_again_and_then_given_up()
    {
        _runner.Ask(Harm.Change, new LookRequest(1, 0));
        int asked = 0;
        for (int review = 0; review < 20; review++)
        {
            asked += _runner.TakeRequests().Count;
            _runner.Review();
        }

        Assert.Equal((3, false), (asked, _runner.IsBusy));
    }

    /// <returns>How many looks were asked for.</returns>
    private int Serve() => _runner.TakeRequests() is { Count: > 0 } requests ? requests.Sum(request => Take(request)) + Serve() : 0;

    private int Take(LookRequest? request)
    {
        double centreHz = request?.CentreHz ?? -1;
        var look = new DwellResult(centreHz, centreHz, DwellQuality.Good, []) { Request = request };
        _runner.Budget.Charge(look, _now += TimeSpan.FromSeconds(0.2));
        _runner.Deliver(look);
        return request is null ? 0 : 1;
    }
}
