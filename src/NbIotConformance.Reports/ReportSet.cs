using System.Text;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Pdf;
using NbIotConformance.Reports.Writers;
using NbIotConformance.Text.Files;

namespace NbIotConformance.Reports;

/// <summary>The files that every run leaves in its output folder.</summary>
public static class ReportSet
{
    public const string HtmlName = "report.html";

    /// <summary>A new format is one more line here.</summary>
    private static readonly (string Name, Func<Report, byte[]> Render)[] Formats =
    [
        (HtmlName, report => Encoding.UTF8.GetBytes(HtmlWriter.Write(report))),
        ("report.pdf", PdfWriter.Write),
        ("junit.xml", report => Encoding.UTF8.GetBytes(JUnitWriter.Write(report))),
        ("summary.md", report => Encoding.UTF8.GetBytes(MarkdownWriter.Write(report))),
        ("results.csv", report => Encoding.UTF8.GetBytes(CsvWriter.Write(report))),
    ];

    /// <summary>
    /// Writes results.json and then each report, replacing each file in one step.
    /// If a report cannot be written, as when a viewer locks the PDF, the others still are, and then its error is thrown.
    /// </summary>
    /// <returns>The paths, results.json first.</returns>
    public static IReadOnlyList<string> Write(RunResults results, string folder)
    {
        // Rendering a large run may exhaust the memory, which must not cost the results.
        string resultsPath = Path.Combine(folder, ResultsJson.FileName);
        OutputFile.WriteText(resultsPath, ResultsJson.Serialize(results));

        // Most of the time is the libraries' start-up, so the reports are rendered side by side.
        var report = new Lazy<Report>(() => new Report(results));
        var rendering = Formats.Select(format => Task.Run(() => format.Render(report.Value))).ToList();
        string[] paths = [.. Formats.Select(format => Path.Combine(folder, format.Name))];
        Task.WhenAll(paths.Zip(rendering, Save)).GetAwaiter().GetResult();
        return [resultsPath, .. paths];
    }

    private static async Task Save(string path, Task<byte[]> rendering)
    {
        byte[] content = await rendering.ConfigureAwait(false);
        OutputFile.Write(path, stream => stream.Write(content));
    }
}
