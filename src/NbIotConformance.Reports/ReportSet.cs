using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Model;
using NbIotConformance.Reports.Pdf;
using NbIotConformance.Reports.Text;

namespace NbIotConformance.Reports;

/// <summary>The files that every run leaves in its output folder.</summary>
internal static class ReportSet
{
    public const string HtmlName = "report.html";

    /// <summary>A new format is one more line here.</summary>
    private static readonly (string Name, Action<Report, string> Write)[] Formats =
    [
        (HtmlName, (report, path) => AtomicFile.WriteText(path, HtmlWriter.Write(report))),
        ("report.pdf", (report, path) => AtomicFile.Write(path, stream => PdfWriter.Write(report, stream))),
        ("junit.xml", (report, path) => AtomicFile.WriteText(path, JUnitWriter.Write(report))),
        ("summary.md", (report, path) => AtomicFile.WriteText(path, MarkdownWriter.Write(report))),
        ("results.csv", (report, path) => AtomicFile.WriteText(path, CsvWriter.Write(report))),
    ];

    /// <summary>
    /// Writes results.json and then each report, replacing each file in one step.
    /// If one cannot be written, as when a viewer locks the PDF, the others still are, and then its error is thrown.
    /// </summary>
    /// <returns>The paths, results.json first.</returns>
    public static IReadOnlyList<string> Write(RunResults results, string folder)
    {
        string resultsPath = Path.Combine(folder, ResultsFile.Name);
        ResultsFile.Write(results, resultsPath);

        // Most of the time is the libraries' start-up, which overlaps well.
        var report = new Report(results);
        var writing = Formats.Select(format => Task.Run(() => format.Write(report, Path.Combine(folder, format.Name))));
        Task.WhenAll(writing).GetAwaiter().GetResult();
        return [resultsPath, .. Formats.Select(format => Path.Combine(folder, format.Name))];
    }
}
