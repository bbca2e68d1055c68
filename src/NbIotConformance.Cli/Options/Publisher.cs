using NbIotConformance.Cli.Display;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Gating;
using NbIotConformance.Reports.Pdf;
using NbIotConformance.Runs.Folders;

namespace NbIotConformance.Cli.Options;

/// <summary>Ends a command with its verdict and reports. It holds the certificate and the font, which were checked before the work began.</summary>
internal sealed class Publisher(PdfOptions pdf, Terminal terminal) : IDisposable
{
    /// <summary>Writes the reports, prints the summary, and returns the run's exit code.</summary>
    public int Publish(RunResults results, RunFolder folder)
    {
        // The verdict is printed first, so that a full disk does not take it too.
        if (results.Settings.Purpose == Purpose.Conformance)
        {
            RunSummary.Print(results, terminal);
        }
        else
        {
            GateSummary.Print(new GateReport(results), terminal.Output);
        }

        Announce("Reports", ReportSet.Write(results, folder.Name, pdf), folder, terminal.Output);
        return results.ExitCode;
    }

    public void Publish(Comparison comparison, RunFolder folder, TextWriter output) =>
        Announce("Comparison", ComparisonSet.Write(comparison, folder.Name, pdf), folder, output);

    public void Dispose() => pdf.Certificate?.Dispose();

    private void Announce(string what, IReadOnlyList<string> files, RunFolder folder, TextWriter output)
    {
        output.WriteLine($"{what} in {PlainText.Line(folder.Name)}: {string.Join(", ", files.Select(Path.GetFileName))}");
        if (pdf.Certificate is { } certificate)
        {
            output.WriteLine($"The PDF is signed by {certificate.Subject}");
        }
    }
}
