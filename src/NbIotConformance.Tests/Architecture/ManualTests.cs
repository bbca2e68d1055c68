using System.Text.RegularExpressions;

namespace NbIotConformance.Tests.Architecture;

/// <summary>Keeps the manual short and its links whole.</summary>
internal sealed partial class ManualTests
{
    private static readonly string Readme = Repository.PathOf("README.md");

    private static string[] Pages => [Readme, .. PagesIn("docs")];

    [Test]
    public void The_manual_stays_within_its_word_limits()
    {
        Pages.Except(PagesIn("docs/appendix")).Sum(Words).Should().BeInRange(1, 24_000);
        Pages.Sum(Words).Should().BeLessThanOrEqualTo(38_000);
    }

    [Test]
    public void Every_link_leads_to_a_file_and_to_a_heading_in_it()
    {
        var links = Pages.SelectMany(LinksOf).ToList();
        links.Should().Contain(link => link.Anchor != "");
        links.Where(link => !Path.Exists(link.Target) || (link.Anchor != "" && !AnchorsOf(link.Target).Contains(link.Anchor))).Should().BeEmpty();
    }

    [Test]
    public void The_README_lists_every_page() =>
        PagesIn("docs").Except(PagesIn("docs/appendix/papers")).Except(LinksOf(Readme).Select(link => link.Target)).Should().BeEmpty();

    [Test]
    public void Each_how_to_has_a_picture_and_is_followed_in_CI()
    {
        string script = File.ReadAllText(Repository.PathOf(".ci/packages"));
        foreach (string page in PagesIn("docs/how-to"))
        {
            File.ReadAllText(page).Should().Contain("![").And.Contain("```sh");
            script.Should().Contain($"follow how-to/{Path.GetFileNameWithoutExtension(page)} ");
        }
    }

    private static string[] PagesIn(string folder) => Directory.GetFiles(Repository.PathOf(folder), "*.md", SearchOption.AllDirectories);

    // As `wc -w` counts them.
    private static int Words(string page) => File.ReadAllText(page).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length;

    private static string Prose(string page) => FencedBlock().Replace(File.ReadAllText(page), "");

    private static IEnumerable<Link> LinksOf(string page) => LocalLink().Matches(Prose(page)).Select(link => new Link(
        page,
        link.Groups["path"].Length == 0 ? page : Path.GetFullPath(link.Groups["path"].Value, Path.GetDirectoryName(page)!),
        link.Groups["anchor"].Value));

    // As GitHub makes them: without punctuation, and with a hyphen for each space.
    private static IEnumerable<string> AnchorsOf(string page) => Heading().Matches(Prose(page))
        .Select(heading => Punctuation().Replace(heading.Groups[1].Value.Trim(), "").Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex("^```.*?^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex FencedBlock();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex LocalLink();

    [GeneratedRegex("^#+ (.*)", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();

    private sealed record Link(string Page, string Target, string Anchor);
}
