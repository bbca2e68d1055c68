using System.Globalization;
using System.Text.RegularExpressions;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Pdf;

namespace NbIotConformance.Tests.Reports;

internal sealed partial class WriterSnapshotTests
{
    [Test]
    public Task Json() => Match("json", () => ResultsJson.Serialize(SampleRuns.Mixed()));

    [Test]
    public Task Html() => Match("html", () => WithoutAssets(Rendered.Of(SampleRuns.Mixed()).Html));

    [Test]
    public Task Pdf() => Match("txt", () => string.Join("\n\n", Rendered.Of(SampleRuns.Mixed()).Pages.Select(Describe)));

    [Test]
    public Task JUnit() => Match("xml", () => Rendered.Of(SampleRuns.Mixed()).JUnit);

    [Test]
    public Task Markdown() => Match("md", () => Rendered.Of(SampleRuns.Mixed()).Markdown);

    [Test]
    public Task Csv() => Match("csv", () => Rendered.Of(SampleRuns.Mixed()).Csv);

    [Test]
    public Task ComparisonHtml() => Match("html", () => WithoutAssets(HtmlWriter.Write(Vendors())));

    [Test]
    public Task ComparisonPdf() => Match("txt", () =>
        string.Join("\n\n", ComparisonLayout.Of(Vendors(), new FontChain([])).Pages.Select(Describe)).Replace(ToolBuild.Version, "…"));

    [Test]
    public Task ComparisonMarkdown() => Match("md", () => ComparisonSet.ToMarkdown(Vendors()));

    [Test]
    public Task ComparisonCsv() => Match("csv", () => ComparisonSet.ToCsv(Vendors()));

    private static Comparison Vendors()
    {
        var other = SampleRuns.Passing(3, gainDb: -1.4) with { Receiver = new("beta", "beta", "0.9", 240000) };
        return new Comparison(
            [new("a.json", SampleRuns.Passing(3)), new("b.json", other with { Cases = [other.Cases[0], other.Cases[1] with { SnrDb = 2.5 }] })]);
    }

    /// <summary>Matches the snapshot, and gives the same text under a culture with a decimal comma and its own minus sign.</summary>
    private static Task Match(string extension, Func<string> write)
    {
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NumberGroupSeparator, comma.NumberFormat.NegativeSign) = (",", ".", "−");
        (comma.DateTimeFormat.TimeSeparator, comma.DateTimeFormat.DateSeparator) = (".", ".");
        string Under(CultureInfo culture)
        {
            var before = CultureInfo.CurrentCulture;
            try
            {
                CultureInfo.CurrentCulture = culture;
                return write();
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }

        string text = Under(CultureInfo.InvariantCulture);
        Under(comma).Should().Be(text);
        return Snapshot.Match(text, extension);
    }

    /// <summary>Each line of text at its height on the page, and how much else is drawn there.</summary>
    private static string Describe(IReadOnlyList<Shape> page)
    {
        var lines = page.OfType<Label>().GroupBy(label => (int)Math.Round(label.Y)).OrderBy(line => line.Key)
            .Select(line =>
                FormattableString.Invariant($"{line.Key,3}  {string.Join(" | ", line.OrderBy(label => label.X).Select(label => label.Text))}"));
        return string.Join('\n', lines.Append($"     and {page.Count(shape => shape is not Label)} shapes"));
    }

    /// <summary>The style and the script are files of their own, which the snapshot need not repeat.</summary>
    private static string WithoutAssets(string html) => Assets().Replace(html, "…");

    [GeneratedRegex("(?<=<style>).*?(?=</style>)|(?<=<script>).*?(?=</script>)|(?<=sha256-)[^']+", RegexOptions.Singleline)]
    private static partial Regex Assets();
}
