using MathNet.Numerics.Distributions;
using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Blocks;

/// <summary>Throughput with HARQ, on any channel that is answered with blocks.</summary>
/// <remarks>A trial is a <see cref="HarqWindow"/> of transmissions on one fading draw, or with `fading: per-block` one HARQ process.</remarks>
public abstract class ThroughputKind(PhysicalChannel channel) : CaseKind
{
    public const string FadingKey = "fading", Running = "running", PerBlock = "per-block";

    // Blocks by the transmission, from 1, on which they were delivered.
    private const string DeliveredOn = "deliveredOn";
    private const string NeverDelivered = "neverDelivered";
    private const string FalseCrc = "falseCrc";

    // The blocks that start a trial, and so meet a fresh fade: sent and delivered, by transmission from 1.
    private const string FreshSent = "freshSent", FreshDelivered = "freshDelivered";

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, "harqTransmissions", FadingKey, "limits"];

    /// <summary>The blocks that no transmission delivered.</summary>
    public static long LostBlocks(Tally tally) => tally.Count(NeverDelivered) + tally.Count(FalseCrc);

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var scenario = ScenarioReader.Read(keys, context, channel);
        int transmissions = HarqLoop.ReadTransmissions(keys, scenario);

        // Without retransmissions, a trial of one block already has a fixed length.
        bool running = keys.Choice(FadingKey, [Running, PerBlock], word => word, Running) == Running;
        var window = running && transmissions > 1 ? new HarqWindow(transmissions) : null;
        int blocks = BlockSizes.Of(scenario.Signal.Config).Count, countedTransmissions = window?.CountedTransmissions ?? 1;
        var throughput = new Limits(keys, ["throughput"]).Rate(
            "throughput", Bound.AtLeast, 0.7, blocks * (window?.CountedTransmissions ?? transmissions), blocks * countedTransmissions,
            countedTransmissions)!;
        var source = new TrialSource(scenario, context.Id) { HarqTransmissions = transmissions, HarqWindow = window };
        var series = TrialSeries.Of(Scheduled(source, keys), [throughput], Run) with
        {
            Meters = () => [Meter.Of(throughput), .. BlockErrorMeters(blocks * countedTransmissions, hasHarq: transmissions > 1)],
        };
        Reading?[] readings =
        [
            Readings.Throughput, .. ReadingsOf(scenario, hasHarq: transmissions > 1),
            transmissions == 1 ? null : running ? Readings.RunningChannel : Readings.FreshFades,
        ];
        return new CasePlan([series], scenario, readings.OfType<Reading>())
        {
            Describe = tallies => Describe(tallies[0], transmissions) with
            {
                Diagnoses = throughput.Decide(tallies[0]) == Verdict.Fail && Diagnose(tallies[0], scenario) is { } text ? [text] : [],
            },
        };

        void Run(Bench bench)
        {
            var count = default(Count);
            HarqLoop.Run(bench, ref count);
            bench.Failed = throughput.Record(bench.Tally, errors: count.Sent - count.Delivered, units: count.Sent);
        }
    }

    /// <summary>The trials as the channel's own scheduler sends them.</summary>
    protected virtual TrialSource Scheduled(TrialSource source, Fields keys) => source;

    /// <summary>The choices that are the channel's own.</summary>
    protected abstract IEnumerable<Reading?> ReadingsOf(Scenario scenario, bool hasHarq);

    // Both are shares of the blocks that end within the counted transmissions.
    private static IEnumerable<Meter> BlockErrorMeters(int mostBlocks, bool hasHarq)
    {
        static long Ended(Tally trial)
        {
            long blocks = LostBlocks(trial);
            for (int transmission = 1; transmission <= HarqLoop.MostTransmissions; transmission++)
            {
                blocks += trial.Count(DeliveredOn, transmission);
            }

            return blocks;
        }

        RateCheck Counter(string name) => new(name, limit: 0.5, Bound.AtMost, mostBlocks);
        yield return new RateMeter(Counter("bler"), hasHarq ? "BLER after HARQ" : null, trial => (LostBlocks(trial), Ended(trial)));
        if (hasHarq)
        {
            yield return new RateMeter(
                Counter("firstBler"), "BLER of first transmissions", trial => (Ended(trial) - trial.Count(DeliveredOn, 1), Ended(trial)));
        }
    }

    private static CaseDetails Describe(Tally tally, int transmissions)
    {
        var bars = Enumerable.Range(1, transmissions).Select(on => new Bar(Numbers.Show(on), tally.Count(DeliveredOn, on)))
            .Append(new Bar("never", tally.Count(NeverDelivered), Failing: true))
            .Append(new Bar("false CRC", tally.Count(FalseCrc), Failing: true));
        return new CaseDetails
        {
            Quantities =
            [
                new("blocksDelivered", "Blocks delivered", tally.Histogram(DeliveredOn).Sum(bin => bin.Count)),
                new(NeverDelivered, "Blocks never delivered", tally.Count(NeverDelivered)),
                new(FalseCrc, "Good CRC claimed over a wrong payload", tally.Count(FalseCrc)),
            ],
            Histograms = [new Histogram("HARQ", "Transmission on which a block was delivered", [.. bars])],
        };
    }

    private static string? Diagnose(Tally tally, Scenario scenario)
    {
        if (tally.Count(FalseCrc) >= Math.Max(4, tally.Count(NeverDelivered)))
        {
            return "A good CRC is claimed over a wrong payload: check the CRC, and the order of bits and bytes.";
        }

        if (tally.Histogram(DeliveredOn).Count == 0)
        {
            return "No block is ever delivered.";
        }

        // With random keys, a block that never gets through may as well have a configuration that the receiver gets wrong.
        long atOnce = tally.Count(FreshDelivered, 1), blocks = tally.Count(FreshSent, 1);
        long resent = tally.Histogram(FreshSent).Sum(bin => bin.Count) - blocks;
        if (scenario.Signal.RandomKeys.Count > 0 || atOnce < 4 || resent == 0)
        {
            return null;
        }

        // With soft combining a retransmission succeeds far more often than a first try. In slow fading it meets the same fade,
        // which makes the two about equal with combining, and makes the retransmission much the worse without.
        double withoutGain = Math.Min(1, (double)atOnce / blocks * (scenario.Propagation.Profile.Fades ? 0.6 : 1.5));
        long later = tally.Histogram(FreshDelivered).Sum(bin => bin.Count) - atOnce;
        return Binomial.CDF(withoutGain, (int)Math.Min(resent, int.MaxValue), later) < Check.PassRisk
            ? "Retransmissions bring no gain: they succeed no more often than they would without soft combining."
            : null;
    }

    private struct Count : IBlockCount
    {
        public int Sent { get; private set; }

        public int Delivered { get; private set; }

        public void Add(Bench bench, ReceiverReply reply, int block, bool isAcknowledged)
        {
            var (trial, tally) = (bench.Trial, bench.Tally);
            bool isDelivered = isAcknowledged && trial.Truth.IsIn(reply, block);
            int transmission = trial.Attempt + 1;
            if (trial.BlockStart == 0)
            {
                tally.Add(FreshSent, transmission);
                tally.Add(FreshDelivered, transmission, isDelivered ? 1 : 0);
            }

            if (trial.BlockStart + trial.Attempt < trial.WarmUp)
            {
                return;
            }

            Sent++;
            if (isDelivered)
            {
                Delivered++;
                tally.Add(DeliveredOn, transmission);
            }
            else if (isAcknowledged || transmission == trial.Source.HarqTransmissions)
            {
                tally.Add(isAcknowledged ? FalseCrc : NeverDelivered);
            }
        }
    }
}
