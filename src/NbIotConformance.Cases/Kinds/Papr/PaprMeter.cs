using NbIotConformance.Cases.Recordings;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Shaping;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Kinds.Papr;

/// <summary>Counts how far the power of a burst's samples lies over the burst's own mean. A trial is one burst.</summary>
/// <param name="Signal">What is sent.</param>
/// <param name="Percentile">Of the samples, or of the blocks' peaks.</param>
/// <param name="Shape">Null for the waveform as it is.</param>
/// <param name="WithPilots">False for the data symbols alone.</param>
/// <param name="Recording">Takes the transmitter's place.</param>
internal sealed record PaprMeter(SignalSpec Signal, double Percentile, PulseShape? Shape, bool WithPilots, RecordedBurst? Recording)
{
    // This many samples above the percentile place it within about 0.05 dB.
    private const double WantedAbove = 2000;

    // This many peaks above the percentile place it within about 0.15 dB. The low percentiles are cheap, and get more.
    private const double WantedPeaksAbove = 20;
    private const long FewestBlocks = 2000;

    // TS 36.211 V19.3.0 10.1.3.6: at most this many repetitions are identical; the others are scrambled afresh.
    private const int MostCopies = 4;

    private const string ErrorSum = "errorPower", ErrorSquares = "errorPowerSquared";
    private const double ErrorResolution = 1e-12;

    private static readonly CcdfCounter Measured = new("power"), Unshaped = new("unshaped");

    /// <summary>Whether a burst, which then holds one transport block, counts by its peak and not by each sample.</summary>
    public bool OfBlockPeaks { get; init; }

    /// <summary>The part of the samples that lies above the percentile.</summary>
    public double Share => Math.Round(1 - (Percentile / 100), 12);

    public bool IsRecorded { get; init; }

    public double DurationMs => (double)Transmitter.DurationTs(Signal.Config) / BasicTime.TsPerMs;

    public long Bursts => IsRecorded ? 1
        : OfBlockPeaks ? Math.Max(FewestBlocks, (long)Math.Round(WantedPeaksAbove / Share))
        : Math.Max(2 * Ccdf.FewestUnits, (long)(WantedAbove * Copies / (Share * SamplesPerBurst)));

    private int Copies => Math.Min(MostCopies, Signal.Config.Repetitions);

    private double SamplesPerBurst => DurationMs / 1000 * EnvelopeSampler.RateHz(Transmitter.OccupiedHz(Signal.Config));

    /// <summary>The mean over the bursts of the EVM's square, with its standard error.</summary>
    public static (double Mean, double StandardError) ErrorPower(Tally tally)
    {
        double mean = tally.Real(ErrorSum, ErrorResolution) / tally.Trials;
        double variance = (tally.Real(ErrorSquares, ErrorResolution) / tally.Trials) - (mean * mean);
        return (mean, Math.Sqrt(Math.Max(0, variance) / (tally.Trials - 1)));
    }

    public Ccdf Read(Tally tally) => OfBlockPeaks ? Measured.ReadPeaks(tally) : Measured.Read(tally);

    /// <summary>The same bursts without their filter.</summary>
    public Ccdf ReadUnshaped(Tally tally) => OfBlockPeaks ? Unshaped.ReadPeaks(tally) : Unshaped.Read(tally);

    public void Run(Bench bench)
    {
        var buffers = bench.Workspace<Buffers>();
        if (Recording is null)
        {
            CountGenerated(bench.Tally, buffers.Sampler, Build(bench, buffers));
        }
        else if (bench.Number == 0)
        {
            CountRecorded(bench.Tally, Recording, Build(bench, buffers));
        }
    }

    private static double MeanPower(ReadOnlySpan<Iq> samples) => IqMath.Energy(samples) / samples.Length;

    private Burst Build(Bench bench, Buffers buffers)
    {
        var config = Signal.DrawConfig(bench.Random);
        buffers.Truth.Draw(Signal, bench.Random);
        return buffers.Transmitter.Build(config, buffers.Truth);
    }

    private void CountGenerated(Tally tally, EnvelopeSampler sampler, Burst burst)
    {
        var envelope = sampler.Sample(burst, Shape, WithPilots);
        Count(Measured, tally, envelope);
        if (Shape is not null)
        {
            tally.AddReal(ErrorSum, envelope.ErrorPower, ErrorResolution);
            tally.AddReal(ErrorSquares, envelope.ErrorPower * envelope.ErrorPower, ErrorResolution);
            Count(Unshaped, tally, sampler.Sample(burst, shape: null, WithPilots));
        }
    }

    private void Count(CcdfCounter counter, Tally tally, Envelope envelope)
    {
        if (OfBlockPeaks)
        {
            counter.AddPeak(tally, envelope.Samples, MeanPower(envelope.Samples));
        }
        else
        {
            counter.Add(tally, envelope.Samples, MeanPower(envelope.Samples), envelope.Symbols / Copies);
        }
    }

    private void CountRecorded(Tally tally, RecordedBurst recording, Burst outline)
    {
        var on = recording.Aligned.WhileOn(SampleRates.StandardHz);
        var symbols = new List<ArraySegment<Iq>>();
        int start = 0;
        foreach (var symbol in outline.Symbols)
        {
            int length = symbol.LengthTs / BasicTime.TsPerSample(SampleRates.StandardHz);
            if (!symbol.IsSilent && (WithPilots || !symbol.IsPilot))
            {
                symbols.Add(new(on, start, length));
            }

            start += length;
        }

        double meanPower = symbols.Sum(symbol => IqMath.Energy(symbol)) / symbols.Sum(symbol => symbol.Count);
        symbols.ForEach(symbol => Measured.Add(tally, symbol, meanPower, freshSymbols: 1));
    }

    private sealed class Buffers
    {
        public Transmitter Transmitter { get; } = new();

        public Truth Truth { get; } = new();

        public EnvelopeSampler Sampler { get; } = new();
    }
}
