using System.Xml.Linq;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Writers;

namespace NbIotConformance.Tests.Reports;

internal sealed class UsersTextTests
{
    private static readonly Rendered Hostile = Rendered.Of(SampleRuns.WithText(SampleRuns.Hostile + "\ud800\uffff\r\n# ]]>"));
    private static readonly Comparison Compared =
        new([new(SampleRuns.Hostile, SampleRuns.WithText(SampleRuns.Hostile)), new("b", SampleRuns.Passing())]);

    [Test]
    public void No_format_holds_a_control_character() =>
        Hostile.Prose.Append(Hostile.Csv)
            .Should().AllSatisfy(text => text.Should().NotContainAny("\u001b", "\0", "\u202e", "\ud800").And.Contain("u001B"));

    [Test]
    public void Html_shows_it_as_text() =>
        new[] { Hostile.Html, HtmlWriter.Write(Compared) }.Should().AllSatisfy(html =>
            html.Should().ContainAll("&lt;script&gt;alert(1)", "基站").And.NotContainAny("<script>alert", "\"a\"", "&amp;lt;"));

    [Test]
    public void JUnit_parses_and_keeps_it() =>
        XElement.Parse(Hostile.JUnit).Descendants("testcase").First().Attribute("name")!.Value.Should().StartWith("=cmd()|<script>")
            .And.Contain("基站");

    [Test]
    public void Csv_keeps_it_in_its_cell_and_starts_no_formula()
    {
        Hostile.Csv.Should().StartWith("\uFEFF", "Excel needs the mark to read non-Latin text");
        Hostile.CsvRows().SelectMany(row => row.Values).Where(cell => cell.Contains("cmd", StringComparison.Ordinal))
            .Should().HaveCountGreaterThan(10)
            .And.OnlyContain(cell => cell.StartsWith("'=cmd()|<script>", StringComparison.Ordinal) && cell.Contains("基站"));
    }

    [TestCase("+1", "'+1")]
    [TestCase("-1+cmd()", "'-1+cmd()")]
    [TestCase("@SUM(A1)", "'@SUM(A1)")]
    [TestCase("\t=1", "' =1")]
    [TestCase("a;=1", "\"a;'=1\"")]
    [TestCase("a, \"b\"", "\"a, \"\"b\"\"\"")]
    [TestCase(-2.5, "-2.5")]
    public void A_csv_cell_is_guarded_unless_it_is_a_number(object value, string cell) =>
        Csv.Table([value], [("a", row => row)]).Should().Be($"a\r\n{cell}\r\n");

    [Test]
    public void Markdown_keeps_its_tables_and_gains_no_markup()
    {
        foreach (string page in new[] { Hostile.Markdown, ComparisonSet.ToMarkdown(Compared) })
        {
            var blocks = page.Split("\n\n").Where(block => !block.StartsWith("`````sh\n", StringComparison.Ordinal)).ToList();

            string.Concat(blocks).Should().Contain("基站").And.NotContainAny("<script", "`b`", "*c*", "[d](e)", "\n# ");
            blocks.Where(block => block.StartsWith('|')).Should().NotBeEmpty().And.AllSatisfy(table =>
                table.Trim().Split('\n').Select(line => line.Count('|')).Distinct().Should().ContainSingle());
        }
    }

    [TestCase("@team see #12", "@&#8203;team see \\#&#8203;12")]
    [TestCase("http://x www.y :smile: $x$", "http\\://x www\\.y \\:smile: \\$x\\$")]
    [TestCase("36.104/nprach/fdd-f0: 1 % ≥ 0", "36.104/nprach/fdd-f0: 1 % ≥ 0")]
    public void Markdown_makes_no_mention_link_or_formula(string text, string escaped) => Markdown.Escape(text).Should().Be(escaped);

    [Test]
    public void The_pdf_spells_out_what_its_font_cannot_set_and_explains_that() =>
        Hostile.PageTexts.First()
            .Should().ContainAll("<script>alert(1)</script>", "Приёмник", "[U+57FA][U+7AD9]", "[U+05E9]", "is the Unicode number");

    [Test]
    public void Shortening_never_splits_a_character() => PlainText.Shortened("ab😀cd", 4).Should().Be("ab…");
}
