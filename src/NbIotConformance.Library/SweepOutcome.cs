using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports;
using NbIotConformance.Runs.Folders;

namespace NbIotConformance.Library;

/// <summary>Why a point of a sweep took no more trials.</summary>
public enum SweepStop
{
    /// <summary>Each of its rates had enough trials with an error.</summary>
    Errors,

    /// <summary>It reached its most trials.</summary>
    Trials,

    /// <summary>The sweep was cancelled.</summary>
    Interrupted,

    /// <summary>The receiver broke. The point holds the trials before that.</summary>
    Broke,
}

/// <summary>One line of sweep.csv.</summary>
public sealed class SweepPoint
{
    private readonly SweptCurve curve;
    private readonly SweptPoint point;

    internal SweepPoint(string caseId, SweptCurve curve, SweptPoint point) => (CaseId, this.curve, this.point) = (caseId, curve, point);

    /// <summary>Such as 36.104/nprach/fdd-f0-r8-epa1.</summary>
    public string CaseId { get; }

    /// <summary>Its name, or that of a method in a case that compares methods.</summary>
    public string Receiver => curve.Receiver;

    /// <summary>The SNR in dB, or the value of the swept key.</summary>
    public double X => point.X;

    /// <summary>What was measured, such as throughput, bler or detection.</summary>
    public string Check => curve.Metric.Name;

    /// <summary>A rate is from 0 to 1.</summary>
    public double Value => point.Measured.Value;

    /// <summary>The lower end of its 95 % interval, or null if the trials give none.</summary>
    public double? Low => point.Measured.Low;

    /// <summary>The upper end.</summary>
    public double? High => point.Measured.High;

    /// <summary>How many ran.</summary>
    public long Trials => point.Trials;

    /// <summary>Why no more did.</summary>
    public SweepStop Stop => Enum.Parse<SweepStop>(point.Stop.ToString());
}

/// <summary>What a sweep measured.</summary>
public sealed class SweepOutcome
{
    private readonly SweepResults results;

    internal SweepOutcome(SweepResults results)
    {
        this.results = results;
        Points = [.. from swept in results.Cases from curve in swept.Curves from point in curve.Points select new SweepPoint(swept.Id, curve, point)];
        Notes = [.. from swept in results.Cases from note in swept.Notes select $"{swept.Id}: {note}"];
    }

    /// <summary>By case, check, receiver and rising <see cref="SweepPoint.X"/>.</summary>
    public IReadOnlyList<SweepPoint> Points { get; }

    /// <summary>What was not measured and why, and what a reader must know to weigh the curves.</summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>Whether a receiver crashed, hung or broke the protocol. <see cref="Notes"/> says where.</summary>
    public bool ReceiverBroke => results.ReceiverBroke;

    /// <summary>Whether the sweep was cancelled.</summary>
    public bool WasInterrupted => results.WasInterrupted;

    /// <summary>Writes sweep.csv, sweep.html and an SVG file for each case, and returns their paths.</summary>
    /// <exception cref="InputException">The folder cannot be written, or a run is using it.</exception>
    public IReadOnlyList<string> WriteReports(string folder)
    {
        using var held = new RunFolder(folder);
        return SweepSet.Write(results, folder);
    }
}
