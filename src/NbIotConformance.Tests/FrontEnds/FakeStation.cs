using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.FrontEnds;

/// <summary>A stream receiver that counts its own samples and keeps the latest ones, so that a test can look around each grant.</summary>
internal sealed class FakeStation(
    ReceiverFrontEnd frontEnd, Action<FakeStation, StreamGrant, StreamResults> answer, int rateHz = SampleRates.LowestHz)
    : IStreamReceiver
{
    private readonly List<Iq>[] kept = [[], []];
    private long firstKept;
    private int antennas;

    public ReceiverInfo Info => new("station", "1", Channels, rateHz) { FrontEnd = frontEnd with { Stream = true } };

    public UplinkChannel[] Channels { get; init; } = Enum.GetValues<UplinkChannel>();

    public List<StreamGrant> Grants { get; } = [];

    /// <summary>How long after a grant's end it answers.</summary>
    public int DelayMs { get; init; }

    public int Antennas => antennas;

    private long Received => firstKept + kept[0].Count;

    public static RunOptions Run(CaseSelection cases, Func<IReceiver> create) => new(cases, new ReceiverSource("station", create)) { Jobs = 1 };

    /// <summary>The answer that scores nothing on any channel.</summary>
    public static void Silence(FakeStation _, StreamGrant grant, StreamResults results) => results.Add(grant.Number);

    public Iq[] Samples(int antenna, long first, int count) => [.. kept[antenna].GetRange((int)(first - firstKept), count)];

    /// <summary>Those of a grant, on all antennas.</summary>
    public Iq[] Samples(StreamGrant grant) =>
        [.. Enumerable.Range(0, antennas).SelectMany(antenna => Samples(antenna, grant.StartSample, grant.Samples))];

    public void Schedule(StreamGrant grant)
    {
        Assert.That(grant.StartSample, Is.GreaterThanOrEqualTo(Received), "a grant must come before its samples");
        Grants.Add(grant);
        firstKept = Received;
        Array.ForEach(kept, track => track.Clear());
    }

    public void Receive(SampleBlock block, StreamResults results)
    {
        long timeMs = Received * 1000 / rateHz;
        antennas = antennas == 0 ? block.Antennas : antennas;
        Assert.That(
            (block.FirstSample, block.Frame, block.Subframe, block.Antennas), Is.EqualTo((Received, timeMs / 10 % 1024, timeMs % 10, antennas)));
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            kept[antenna].AddRange(block.Antenna(antenna));
        }

        var grant = Grants[^1];
        long readyAt = grant.StartSample + grant.Samples + ((long)DelayMs * rateHz / 1000);
        if (block.FirstSample < readyAt && readyAt <= Received)
        {
            answer(this, grant, results);
        }
    }
}
