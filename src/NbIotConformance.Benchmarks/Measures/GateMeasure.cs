using System.Runtime.CompilerServices;
using NbIotConformance.Library;
using NbIotConformance.Receivers;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>The requests of the gate, counted at the receiver. They depend on the seed and not on the machine.</summary>
internal static class GateMeasure
{
    public static void Run(Measuring bench)
    {
        var rows = HarnessCase.Load("36.104");
        var record = new Runner { Mode = RunMode.Record, ReportFolder = bench.PathOf("baseline") };
        Print("gate --record --tolerance 1, all 51 rows", record with { ToleranceDb = 1 }, rows, "120000");
        Print("gate --record, all 51 rows", record, rows);
        var gate = new Runner { Mode = RunMode.Gate, BaselineFile = record.ReportFolder };
        Print("gate, unchanged", gate, rows, "40000");
        Print("gate --quick, unchanged", gate with { Mode = RunMode.QuickGate }, rows, "4000");
        Print("run --baseline, unchanged", gate with { Mode = RunMode.Conformance }, rows);

        // A floor just over the limit of 1 % is the hardest to tell from a crossing.
        foreach (double floor in new[] { 0.012, 0.03, 1 })
        {
            var row = HarnessCase.Load("36.104/nprach/fdd-f0-r8-epa1");
            Print($"gate --record, a row that loses {100 * floor} % at any SNR", record, row, "20000", floor);
        }
    }

    private static void Print(string measure, Runner runner, IReadOnlyList<HarnessCase> rows, string target = "", double lostShare = 0)
    {
        var requests = new StrongBox<long>();
        var outcome = runner.Run(rows, () => new Counted(requests, lostShare));
        if (outcome.Verdict != TestVerdict.Pass)
        {
            throw new MeasureException($"{measure}: {outcome.Verdict}.");
        }

        Measuring.Print(measure, $"{requests.Value} requests", target);
    }

    /// <summary>The reference receiver, which loses a share of its requests, chosen by their noise.</summary>
    private sealed class Counted(StrongBox<long> requests, double lostShare) : IReceiver
    {
        private readonly IReceiver reference = BuiltInReceivers.Create();

        public ReceiverInfo Info => reference.Info;

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            Interlocked.Increment(ref requests.Value);
            if (BitConverter.SingleToUInt32Bits(request.AllSamples[0].I) % 1000 >= 1000 * lostShare)
            {
                reference.Receive(request, reply);
            }
        }
    }
}
