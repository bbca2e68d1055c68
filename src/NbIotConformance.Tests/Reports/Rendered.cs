using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Pdf;
using NbIotConformance.Reports.Writers;

namespace NbIotConformance.Tests.Reports;

/// <summary>A run in every format, with the PDF as its pages of shapes.</summary>
internal sealed record Rendered(string Html, IReadOnlyList<IReadOnlyList<Shape>> Pages, string JUnit, string Markdown, string Csv)
{
    public IEnumerable<string> PageTexts => Pages.Select(page => string.Join(' ', page.OfType<Label>().Select(label => label.Text)));

    /// <summary>The formats that people read.</summary>
    public string[] Prose => [System.Net.WebUtility.HtmlDecode(Html), string.Join(' ', PageTexts), JUnit, Markdown];

    public static Rendered Of(RunResults results)
    {
        var report = new Report(results);
        var pages = new PdfLayout(report, new FontChain([])).Content.Pages;
        return new Rendered(
            HtmlWriter.Write(report), pages, JUnitWriter.Write(report), MarkdownWriter.Write(report), CsvWriter.Write(report));
    }

    /// <summary>The CSV's lines by column name, as an independent parser reads them.</summary>
    public List<Dictionary<string, string>> CsvRows()
    {
        using var parser = new Microsoft.VisualBasic.FileIO.TextFieldParser(new StringReader(Csv.TrimStart('\uFEFF'))) { Delimiters = [","] };
        string[] names = parser.ReadFields()!;
        List<Dictionary<string, string>> rows = [];
        while (parser.ReadFields() is { } cells)
        {
            cells.Should().HaveSameCount(names);
            rows.Add(names.Zip(cells).ToDictionary());
        }

        return rows;
    }
}
