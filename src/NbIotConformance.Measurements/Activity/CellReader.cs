using NbIotConformance.Captures;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Captures.Tuning;

namespace NbIotConformance.Measurements.Activity;

/// <summary>The spectra of a stretch of a capture's first antenna, in cells of about half a millisecond. Not thread-safe.</summary>
internal sealed class CellReader
{
    private readonly Capture capture;
    private readonly long first, end;
    private readonly Iq[] samples;

    public CellReader(Capture capture, long first, long end)
    {
        (this.capture, this.first, this.end) = (capture, first, end);
        Analyzer = new SpectrumAnalyzer(capture.SampleRateHz);
        samples = new Iq[Analyzer.CellSamples];
        Cells = Math.Max(1, (end - first + (Analyzer.CellSamples / 2)) / Analyzer.CellSamples);
        Dc = DcEstimator.Measure(capture, 0, first, end - first);
    }

    public SpectrumAnalyzer Analyzer { get; }

    public long Cells { get; }

    public Iq Dc { get; }

    public double CellS => Analyzer.CellSamples / capture.SampleRateHz;

    /// <summary>The start of a cell, or the end of the stretch.</summary>
    public double TimeS(long cell) => (cell >= Cells ? end : first + (cell * Analyzer.CellSamples)) / capture.SampleRateHz;

    public int BinsIn(double hz) => Math.Clamp((int)Math.Round(hz / Analyzer.BinHz), 1, Analyzer.Bins);

    /// <summary>Writes a cell's spectrum. False if it holds a run of exact zeros, which is padding and not noise.</summary>
    public bool Read(long cell, Span<float> powers)
    {
        long start = first + (cell * samples.Length);
        var inside = samples.AsSpan(0, (int)Math.Min(samples.Length, end - start));
        Array.Clear(samples);
        capture.ReadOrZero(0, start, inside);
        bool isPadded = inside.Count(default(Iq)) > inside.Length / 2;
        DcEstimator.Remove(inside, isPadded ? default : Dc);
        powers.Clear();
        Analyzer.Add(samples, powers);
        return !isPadded;
    }
}
