using NbIotConformance.Bringup;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Running;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Tests.Runs;

namespace NbIotConformance.Tests.Bringup;

/// <summary>Mistakes of a first attachment, laid over the reference receiver.</summary>
internal static class BringupFaults
{
    public delegate void Distortion(Iq[] samples, SignalConfig signal, int rateHz);

    public static ReceiverSource Source(
        UplinkChannel channel, SeededFault.Mistake mistake, int rateHz = SampleRates.LowestHz, ReceiverFrontEnd? frontEnd = null) =>
            new("faulty", () =>
    {
        var reference = BuiltInReceivers.Create();
        return new FakeReceiver((request, reply) => mistake(reference, request, reply))
        {
            Info = new ReceiverInfo("faulty", "1", [channel], rateHz) { FrontEnd = frontEnd },
        };
    });

    /// <summary>Runs a bring-up, which must name these keys, each with its interface fault, and confirm every finding.</summary>
    public static BringupResult ShouldName(ReceiverSource receiver, string named, BringupOptions? options = null)
    {
        static string NameOf(Breakage found) =>
            (found.Key ?? (found.FollowsFrameClock ? "clock" : "none")) + (found.InterfaceFault is null ? "" : $" ({found.InterfaceFault})");

        var result = BringupRun.Execute(Product.Catalog, receiver, seed: 1, options);

        var unusual = result.Steps.Where(step => step.Verdict != Verdict.Pass).Select(step => $"{step.Title}: {step.Detail}");
        string.Join(", ", result.Breakages.Select(NameOf)).Should()
            .Be(named, string.Join(' ', result.Breakages.SelectMany(found => found.Sentences).Concat(unusual)));
        result.Verdict.Should().Be(named == "" ? Verdict.Pass : Verdict.Fail);
        result.Breakages.ToList().ForEach(found => ShouldFailAgain(found, result, receiver));
        return result;
    }

    /// <summary>As a receiver sees the signal that takes each symbol from a transform of the whole band, with the carrier off centre.</summary>
    public static Distortion ThroughWideTransform(double carrierHz) => (samples, signal, rateHz) =>
    {
        foreach (var symbol in BurstOf(signal).Symbols)
        {
            int windowStart = BasicTime.SamplesBefore(symbol.StartTs + symbol.PrefixTs, rateHz);
            foreach (int n in SamplesOf(symbol, rateHz))
            {
                samples[n] *= Iq.FromTurns(-carrierHz * (n - windowStart) / rateHz);
            }
        }
    };

    /// <summary>For a receiver that takes a long burst to be unbroken: it gives the reference filler where that expects each gap.</summary>
    public static void WithoutGaps(Iq[] samples, SignalConfig signal, int rateHz)
    {
        double sendingMs = signal switch
        {
            NprachConfig { Duplex: Duplex.Tdd } => double.PositiveInfinity,
            NprachConfig { Format: NprachFormat.Format0 } => 64 * 5.6,
            NprachConfig { Format: NprachFormat.Format1 } => 64 * 6.4,
            NprachConfig => 16 * 19.2,
            _ => 256,
        };
        if (sendingMs * rateHz / 1000 < samples.Length)
        {
            int sending = (int)Math.Round(sendingMs * rateHz / 1000), gap = 40 * rateHz / 1000;
            Iq[] heard = [.. samples];
            for (int part = 1; part * (sending + gap) < samples.Length; part++)
            {
                int start = part * (sending + gap);
                heard.AsSpan(part * sending, samples.Length - start).CopyTo(samples.AsSpan(start));
            }
        }
    }

    /// <summary>Distorts each antenna, and hands the samples on from the burst's start.</summary>
    public static SeededFault.Mistake OnSamples(Distortion distort) => (reference, request, reply) =>
    {
        var samples = new List<Iq>();
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            var track = request.Antenna(antenna)[request.StartSample..].ToArray();
            distort(track, request.Signal, request.SampleRateHz);
            samples.AddRange(track);
        }

        reference.Receive(new ReceiverRequest(request.Signal, request.SampleRateHz, request.Antennas, [.. samples], request.NewData), reply);
    };

    public static SeededFault.Mistake OnSignal(Func<SignalConfig, SignalConfig> change) => (reference, request, reply) =>
        reference.Receive(
            new ReceiverRequest(change(request.Signal), request.SampleRateHz, request.Antennas, request.AllSamples, request.NewData), reply);

    public static SeededFault.Mistake OnDelays(Func<NprachConfig, double, double> change) => (reference, request, reply) =>
    {
        reference.Receive(request, reply);
        var detections = reply.Detections.ToArray();
        reply.Clear();
        foreach (var (preamble, toaUs) in detections)
        {
            reply.AddDetection(preamble, change((NprachConfig)request.Signal, toaUs));
        }
    };

    public static SeededFault.Mistake OnEachSample(Func<Iq, Iq> change) =>
        OnSamples((samples, _, _) => Array.ConvertAll(samples, sample => change(sample)).CopyTo(samples, 0));

    public static SeededFault.Mistake Shifted(Func<SignalConfig, double> byHz) => OnSamples((samples, signal, rateHz) =>
    {
        var tone = new Iq[samples.Length];
        IqMath.FillTone(tone, byHz(signal) / rateHz);
        IqMath.Multiply(samples, tone, samples);
    });

    public static int SpacingHz(SignalConfig signal) => BurstOf(signal).SpacingHz;

    /// <summary>As a plain FFT of each symbol sees the signal: every tone half a subcarrier high, in phase at the end of the prefix.</summary>
    public static void WithoutHalfShift(Iq[] samples, SignalConfig signal, int rateHz)
    {
        var burst = BurstOf(signal);
        foreach (var symbol in burst.Symbols)
        {
            foreach (int n in SamplesOf(symbol, rateHz))
            {
                double afterPrefixS = ((double)n / rateHz) - ((double)(symbol.StartTs + symbol.PrefixTs) / BasicTime.TsPerSecond);
                samples[n] *= Iq.FromTurns(burst.SpacingHz / 2.0 * afterPrefixS);
            }
        }
    }

    /// <summary>As a receiver sees the signal that expects the first repetition's pilots in every one.</summary>
    public static void WithPilotsRestarted(Iq[] samples, SignalConfig signal, int rateHz)
    {
        var layout = new NpuschLayout((NpuschConfig)signal);
        var pilots = new Iq[layout.Symbols * layout.Tones];
        ReferenceSignal.Write(layout, pilots);
        var symbols = BurstOf(signal).Symbols;
        for (int index = 0; index < symbols.Length && layout.Tones == 1; index++)
        {
            var expected = pilots[index % (layout.RunSlots * NpuschLayout.SymbolsPerSlot)];
            foreach (int n in symbols[index].IsPilot ? SamplesOf(symbols[index], rateHz) : [])
            {
                samples[n] *= pilots[index] * expected.Conjugate();
            }
        }
    }

    // It runs the case file as the printed command does.
    private static void ShouldFailAgain(Breakage found, BringupResult result, ReceiverSource receiver)
    {
        using var folder = new TempFolder();
        string caseFile = BreakageFiles.Write(folder.Root, found, result, receiver, CancellationToken.None).CaseFile;
        var run = new RunOptions(new CaseSelection(Product.Catalog, [caseFile]), receiver) { Jobs = 1, Seed = result.Seed, Trials = found.Trials };

        found.IsConfirmed.Should().BeTrue(found.Sentences[0]);
        run.Execute().Cases[^1].Verdict.Should().BeOneOf([Verdict.Fail, Verdict.Error], found.Sentences[0]);
    }

    private static IEnumerable<int> SamplesOf(BurstSymbol symbol, int rateHz)
    {
        int first = BasicTime.SamplesBefore(symbol.StartTs, rateHz);
        return Enumerable.Range(first, BasicTime.SamplesBefore(symbol.StartTs + symbol.LengthTs, rateHz) - first);
    }

    private static Burst BurstOf(SignalConfig signal)
    {
        var truth = new Truth();
        truth.Draw(new SignalSpec(signal), new RandomStream());
        return new Transmitter().Build(signal, truth);
    }
}
