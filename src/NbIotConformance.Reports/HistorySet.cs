using NbIotConformance.Reports.Histories;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Writers;

namespace NbIotConformance.Reports;

/// <summary>A history in each of its formats.</summary>
public static class HistorySet
{
    /// <summary>Writes history.html and history.csv, and returns their paths.</summary>
    public static IReadOnlyList<string> Write(History history, string folder)
    {
        string html = Path.Combine(folder, "history.html"), csv = Path.Combine(folder, "history.csv");
        OutputFile.WriteText(html, HtmlWriter.Write(history));
        OutputFile.WriteText(csv, Csv.Table(
            history.Entries.SelectMany(entry => entry.Points, (entry, point) => (entry.Label, Point: point)),
            [
                ("label", line => line.Label),
                ("case", line => line.Point.Id),
                ("verdict", line => line.Point.Word),
                ("marginDb", line => line.Point.MarginDb),
            ]));
        return [html, csv];
    }
}
