using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Captures.Inspection;

/// <summary>What one pass over a stretch of a capture shows: levels, spectra and bursts. Its memory does not grow with the stretch.</summary>
public sealed class CaptureSurvey
{
    private const int BlockSamples = 1 << 14;
    private const int MostColumns = 720;
    private const int FloorCells = 512;

    // The floor is read where a fifth of the cells are quieter. For the mean of four noise spectra that is 0.574 of the mean.
    private const double FloorShare = 0.2;
    private const float FloorOverMean = 0.574f;

    // Rounding in a noiseless file, and the window's leakage, lie further below the strongest bin than this.
    private const float DynamicRange = 1e-9f;

    private readonly Capture capture;
    private readonly Iq[] block;

    /// <summary>Reads <paramref name="samples"/> samples from <paramref name="startSample"/>, all of which lie in the capture.</summary>
    public CaptureSurvey(Capture capture, long startSample, long samples)
    {
        (this.capture, StartSample, Samples) = (capture, startSample, samples);
        Analyzer = new SpectrumAnalyzer(capture.SampleRateHz);
        block = new Iq[Math.Max(BlockSamples, Analyzer.CellSamples)];
        Cells = (samples + Analyzer.CellSamples - 1) / Analyzer.CellSamples;
        Levels = [.. Enumerable.Range(0, capture.Antennas)
            .Select(antenna => new LevelMeter(DcEstimator.Measure(capture, antenna, startSample, samples), capture.SampleRateHz))];
        Spectrogram = [.. Enumerable.Range(0, (int)Math.Min(Cells, MostColumns)).Select(_ => new float[Analyzer.Bins])];

        var detector = new BurstDetector(Analyzer, MeasureFloor());
        ReadAll(detector);
        Bursts = detector.Finish().ConvertAll(burst => BurstEdges.Sharpen(
            capture, burst with { StartSample = burst.StartSample + startSample }, Analyzer.CellSamples, Levels[0].Dc, startSample,
            startSample + samples));
        BurstCount = detector.Count;
    }

    public long StartSample { get; }

    public long Samples { get; }

    public SpectrumAnalyzer Analyzer { get; }

    /// <summary>One for each antenna.</summary>
    public IReadOnlyList<LevelMeter> Levels { get; }

    /// <summary>Mean spectra of equal stretches of time, over all antennas and without DC.</summary>
    public float[][] Spectrogram { get; }

    /// <summary>The first <see cref="BurstDetector.MostBursts"/> of them, in time order.</summary>
    public IReadOnlyList<SeenBurst> Bursts { get; }

    public long BurstCount { get; }

    /// <summary>What the file's reader and the samples themselves give cause to warn of.</summary>
    public IEnumerable<string> Warnings => capture.Warnings.Concat(Levels.SelectMany((level, antenna) =>
        level.Warnings(FullScale, StartSample).Select(text => Levels.Count > 1 ? FormattableString.Invariant($"Antenna {antenna}: {text}") : text)));

    private long Cells { get; }

    private float? FullScale => ClippingMeter.FullScaleOf(capture);

    /// <summary>Refuses a stretch in which every burst holds a sample that is not a number. An edge is only known to a cell.</summary>
    public void CheckBursts()
    {
        InputException? first = null;
        foreach (var burst in capture.Flaws is null ? [] : Bursts)
        {
            try
            {
                capture.CheckBurst(burst.StartSample + Analyzer.CellSamples, burst.StartSample + burst.Samples - Analyzer.CellSamples);
                return;
            }
            catch (InputException refusal)
            {
                first ??= refusal;
            }
        }

        if (first is not null)
        {
            throw first;
        }
    }

    /// <summary>Of each of <see cref="Bursts"/>, on its worst antenna: the 99.9th percentile of the power over its mean, without DC.</summary>
    public List<double?> BurstPaprsDb()
    {
        var powers = new PowerHistogram();
        return [.. Bursts.Select(burst => Enumerable.Range(0, Levels.Count).Max(antenna => PaprDb(burst, antenna, powers)))];
    }

    private double? PaprDb(SeenBurst burst, int antenna, PowerHistogram powers)
    {
        powers.Clear();
        double energy = 0;
        for (long done = 0; done < burst.Samples; done += block.Length)
        {
            var samples = block.AsSpan(0, (int)Math.Min(block.Length, burst.Samples - done));
            capture.ReadOrZero(antenna, burst.StartSample + done, samples);
            DcEstimator.Remove(samples, Levels[antenna].Dc);
            energy += IqMath.Energy(samples);
            powers.Add(samples);
        }

        return energy > 0 && powers.Quantile(LevelMeter.PaprShare) is > 0 and var power ? Decibels.FromPower(power * powers.Count / energy) : null;
    }

    private float[] MeasureFloor()
    {
        int count = (int)Math.Min(Cells, FloorCells);
        var spectra = new List<float[]>();
        for (int i = 0; i < count; i++)
        {
            var power = new float[Analyzer.Bins];
            ReadCells(i * Cells / count, 1, power, measureLevels: false);
            spectra.Add(power);
        }

        // A few cells tell little about one bin, so its neighbours count as well.
        int reach = count < FloorCells / 4 ? 2 : 0;
        float least = Math.Max(1e-36f, DynamicRange * spectra.Max(power => power.Max()));
        return [.. Enumerable.Range(0, Analyzer.Bins).Select(bin => Math.Max(least, spectra
            .SelectMany(power => power[Math.Max(0, bin - reach)..Math.Min(power.Length, bin + reach + 1)]).Quantile(FloorShare) / FloorOverMean))];
    }

    private void ReadAll(BurstDetector detector)
    {
        int perBlock = block.Length / Analyzer.CellSamples;
        var spectra = new float[perBlock * Analyzer.Bins];
        var heard = new long[Spectrogram.Length];
        for (long first = 0; first < Cells; first += perBlock)
        {
            int count = (int)Math.Min(perBlock, Cells - first);
            ReadCells(first, count, spectra, measureLevels: true);
            for (int i = 0; i < count; i++)
            {
                var power = spectra.AsSpan(i * Analyzer.Bins, Analyzer.Bins);
                long column = (first + i) * Spectrogram.Length / Cells;
                detector.Add(power);
                TensorPrimitives.Add(Spectrogram[column], power, Spectrogram[column]);
                heard[column]++;
            }
        }

        for (int column = 0; column < Spectrogram.Length; column++)
        {
            TensorPrimitives.Divide(Spectrogram[column], heard[column], Spectrogram[column]);
        }
    }

    private void ReadCells(long firstCell, int cells, Span<float> spectra, bool measureLevels)
    {
        long offset = firstCell * Analyzer.CellSamples;
        var samples = block.AsSpan(0, (int)Math.Min(cells * Analyzer.CellSamples, Samples - offset));
        block.AsSpan(samples.Length, (cells * Analyzer.CellSamples) - samples.Length).Clear();
        spectra.Clear();
        for (int antenna = 0; antenna < Levels.Count; antenna++)
        {
            capture.ReadOrZero(antenna, StartSample + offset, samples);
            if (measureLevels)
            {
                Levels[antenna].Add(samples);
            }

            DcEstimator.Remove(samples, Levels[antenna].Dc);
            for (int cell = 0; cell < cells; cell++)
            {
                Analyzer.Add(block.AsSpan(cell * Analyzer.CellSamples), spectra[(cell * Analyzer.Bins)..]);
            }
        }

        TensorPrimitives.Divide(spectra, Levels.Count, spectra);
    }
}
