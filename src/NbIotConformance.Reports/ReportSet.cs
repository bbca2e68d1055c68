using System.Text;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Gating;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Pdf;
using NbIotConformance.Reports.Sweeps;
using NbIotConformance.Reports.Writers;

namespace NbIotConformance.Reports;

/// <summary>The files that every run leaves in its output folder.</summary>
public static class ReportSet
{
    public const string HtmlName = "report.html";

    private const string PdfName = "report.pdf";

    /// <summary>
    /// Writes results.json and then each report, replacing each file in one step.
    /// If a report cannot be written, as when a viewer locks the PDF, the others still are, and then its error is thrown.
    /// So it is if the certificate has expired during the run: the PDF is then not signed.
    /// </summary>
    /// <returns>The paths, results.json first.</returns>
    public static IReadOnlyList<string> Write(RunResults results, string folder, PdfOptions? pdf = null)
    {
        bool givesVerdicts = results.Settings.Purpose == Purpose.Conformance;
        if (!givesVerdicts && pdf?.Certificate is not null)
        {
            throw new InputException("A gate gives no verdict, so it has no PDF to sign. Leave out --sign, or use the results of `nbiot run`.");
        }

        // Rendering a large run may exhaust the memory, which must not cost the results.
        string resultsPath = Path.Combine(folder, ResultsJson.FileName);
        byte[] resultsFile = Encoding.UTF8.GetBytes(ResultsJson.Serialize(results));
        OutputFile.Write(resultsPath, stream => stream.Write(resultsFile));

        pdf ??= new PdfOptions();
        var now = pdf.Clock.GetUtcNow();
        var refusal = pdf.Certificate?.RefusalAt(now);
        var signature = pdf.Certificate is { } valid && refusal is null ? new Signature(valid, now, pdf.FromStoredResults) : null;
        var formats = (givesVerdicts ? Formats(pdf, signature) : GateFormats(new GateReport(results)))
            .Concat(CurveCsv.OfMargins(results, folder)).ToList();
        if (signature is null && Path.Combine(folder, PdfName) is var earlier && Signature.IsIn(earlier))
        {
            pdf.Warn(givesVerdicts
                ? Signature.Replaced(earlier)
                : $"{PlainText.Line(earlier)} is signed, so it is kept. It is of an earlier run, and not of this gate.");
        }
        else if (!givesVerdicts)
        {
            OutputFile.Delete(Path.Combine(folder, PdfName));
        }

        // Most of the time is the libraries' start-up, so the reports are rendered side by side.
        var report = new Lazy<Report>(() => new Report(results, resultsFile));
        var rendering = formats.Select(format => Task.Run(() => format.Render(report.Value))).ToList();
        string[] paths = [.. formats.Select(format => Path.Combine(folder, format.Name))];
        Task.WhenAll(paths.Zip(rendering, Save)).GetAwaiter().GetResult();
        return refusal is null
            ? [resultsPath, .. paths]
            : throw new InputException($"{refusal.Message} The reports in {folder} are written but not signed; `nbiot report --sign` signs them.");
    }

    /// <summary>A new format is one more line here.</summary>
    private static (string Name, Func<Report, byte[]> Render)[] Formats(PdfOptions pdf, Signature? signature) =>
    [
        (HtmlName, report => Encoding.UTF8.GetBytes(HtmlWriter.Write(report))),
        (PdfName, report => PdfWriter.Write(report, pdf, signature)),
        ("junit.xml", report => Encoding.UTF8.GetBytes(JUnitWriter.Write(report))),
        ("summary.md", report => Encoding.UTF8.GetBytes(MarkdownWriter.Write(report))),
        ("results.csv", report => Encoding.UTF8.GetBytes(CsvWriter.Write(report))),
    ];

    private static (string Name, Func<Report, byte[]> Render)[] GateFormats(GateReport gate) =>
    [
        (HtmlName, _ => Encoding.UTF8.GetBytes(HtmlWriter.Write(gate))),
        ("junit.xml", _ => Encoding.UTF8.GetBytes(GateJUnit.Write(gate))),
        ("summary.md", _ => Encoding.UTF8.GetBytes(GateMarkdown.Write(gate))),
        ("results.csv", report => Encoding.UTF8.GetBytes(CsvWriter.Write(report))),
    ];

    private static async Task Save(string path, Task<byte[]> rendering)
    {
        byte[] content = await rendering.ConfigureAwait(false);
        OutputFile.Write(path, stream => stream.Write(content));
    }
}
