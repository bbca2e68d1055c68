using MathNet.Numerics.Distributions;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Kinds;

/// <summary>NPUSCH format 1 throughput with HARQ (TS 36.104 V19.2.0 8.5.1, 7.2 and 7.3).</summary>
/// <remarks>A trial is a <see cref="Stretch"/> of transmissions on one fading draw, or with `fading: per-block` one HARQ process.</remarks>
internal sealed class NpuschThroughputKind : CaseKind
{
    public const string KindName = "npusch-throughput";
    public const string FadingKey = "fading", Running = "running", PerBlock = "per-block";

    private const int MostTransmissions = 16;

    // Blocks by the transmission, from 1, on which they were delivered.
    private const string DeliveredOn = "deliveredOn";
    private const string NeverDelivered = "neverDelivered";
    private const string FalseCrc = "falseCrc";

    // The blocks that start a trial, and so meet a fresh fade: sent and delivered, by transmission from 1.
    private const string FreshSent = "freshSent", FreshDelivered = "freshDelivered";

    public override string Name => KindName;

    public override IReadOnlyList<string> Keys { get; } = [.. ScenarioReader.Keys, "harqTransmissions", FadingKey, "limits"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var scenario = ScenarioReader.Read(keys, context, UplinkChannel.Npusch1);
        int transmissions = keys.Integer("harqTransmissions", 1, MostTransmissions, 1);
        if (transmissions > 1 && scenario.Recording is not null)
        {
            throw keys.Invalid("harqTransmissions", "1 with a capture, which cannot be retransmitted");
        }

        // Without retransmissions every block takes one turn, so one block is already a fixed stretch.
        bool running = keys.Choice(FadingKey, [Running, PerBlock], word => word, Running) == Running;
        var stretch = running && transmissions > 1 ? new Stretch(transmissions) : null;
        var grant = (Npusch1Config)scenario.Signal.Config;
        int blocks = grant.TransportBlocks, countedTurns = stretch?.CountedTurns ?? 1;
        var throughput = new Limits(keys, ["throughput"]).Rate(
            "throughput", Bound.AtLeast, 0.7, blocks * (stretch?.CountedTurns ?? transmissions), blocks * countedTurns, countedTurns)!;
        var series = new TrialSeries(context.Id, [throughput], Run)
        {
            Cost = scenario.Cost * (stretch?.Turns ?? 1),
            Parts = stretch?.Turns ?? 1,
        };
        Reading?[] readings =
        [
            Readings.Throughput, transmissions > 1 ? Readings.Harq : null,
            transmissions == 1 ? null : running ? Readings.RunningChannel : Readings.FreshFades,
            blocks > 1 ? Readings.TwoBlocks : null, Readings.OfIdentity(scenario),
        ];
        return new CasePlan([series], scenario, readings.OfType<Reading>())
        {
            Describe = tallies => Describe(tallies[0], transmissions) with
            {
                Diagnoses = throughput.Decide(tallies[0]) == Verdict.Fail && Diagnose(tallies[0], scenario) is { } text ? [text] : [],
            },
        };

        void Run(Trial trial)
        {
            var count = new Count(trial, Link.Begin(trial, scenario), transmissions);
            if (stretch is null)
            {
                count.SendBlock(firstTurn: 0, countedFrom: 0, endTurn: transmissions);
            }
            else
            {
                count.SendStretch(stretch);
            }

            trial.Failed = throughput.Record(trial.Tally, errors: count.Sent - count.Delivered, units: count.Sent);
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

    /// <summary>Sends the blocks of one trial, and counts them.</summary>
    private struct Count(Trial trial, Link link, int transmissions)
    {
        public int Sent { get; private set; }

        public int Delivered { get; private set; }

        public void SendStretch(Stretch stretch)
        {
            int leadIn = stretch.DrawLeadIn(trial.Random);
            double periodS = HarqProcess.PeriodS((Npusch1Config)link.Config);
            var (turn, endTurn) = trial.Part is { } only ? (only, only + transmissions) : (0, leadIn + stretch.CountedTurns);
            while (turn < endTurn)
            {
                link.BeginBlock(turn, turn * periodS);
                turn = SendBlock(turn, leadIn, endTurn);
            }
        }

        /// <summary>Runs one HARQ process, and returns the turn after its last.</summary>
        public int SendBlock(int firstTurn, int countedFrom, int endTurn)
        {
            var first = (Npusch1Config)link.Config;
            Span<bool> settled = stackalloc bool[first.TransportBlocks];
            int turn = firstTurn;
            for (int attempt = 0; attempt < transmissions && turn < endTurn && settled.Contains(false); attempt++, turn++)
            {
                var (grant, startS) = trial.Workspace<HarqProcess>().Transmission(first, turn, attempt);
                var reply = link.Send(grant, startS, newData: attempt == 0);
                for (int block = 0; block < settled.Length; block++)
                {
                    if (!settled[block])
                    {
                        // A good CRC is acknowledged, so the device stops sending even if the payload is wrong.
                        settled[block] = block < reply.BlockCount && reply.CrcOk(block);
                        bool delivered = settled[block] && link.Truth.IsIn(reply, block);
                        Record(attempt, settled[block], delivered, isFresh: firstTurn == 0, isCounted: turn >= countedFrom);
                    }
                }
            }

            return turn;
        }

        private void Record(int attempt, bool acknowledged, bool delivered, bool isFresh, bool isCounted)
        {
            if (isFresh)
            {
                trial.Tally.Add(FreshSent, attempt + 1);
                trial.Tally.Add(FreshDelivered, attempt + 1, delivered ? 1 : 0);
            }

            if (!isCounted)
            {
                return;
            }

            Sent++;
            if (delivered)
            {
                Delivered++;
                trial.Tally.Add(DeliveredOn, attempt + 1);
            }
            else if (acknowledged || attempt == transmissions - 1)
            {
                trial.Tally.Add(acknowledged ? FalseCrc : NeverDelivered);
            }
        }
    }
}
