using System.Buffers.Binary;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Pdf;

namespace NbIotConformance.Tests.Reports;

internal sealed class CjkFontTests
{
    private const string Chinese = "华测实验室", Japanese = "東京むせんラボ", Korean = "서울시험소";

    private static readonly RunResults Named = SampleRuns.Passing() with
    {
        Receiver = new("x", $"{Chinese} BS-100", "1", 240000),
        Lab = new LabDetails([new("Model", Japanese)], [new("Name", Korean)]),
    };

    [Test]
    public void Names_are_set_in_a_subset_of_an_installed_or_a_named_font([Values] bool named)
    {
        var (font, pdftotext, pdffonts) = (MicroHei(), Needs.Program("pdftotext"), Needs.Program("pdffonts"));
        using var folder = new TempFolder();
        List<string> warnings = [];
        var options = named ? new PdfOptions { Font = CjkFont.Read(font), Installed = [] } : new PdfOptions();

        string pdf = ReportSet.Write(Named, folder.Root, options with { Warn = warnings.Add })[2];

        Shell.Run(pdftotext, pdf, "-").Output.Should().ContainAll($"{Chinese} BS-100", Japanese, Korean).And.NotContain("[U+");
        Shell.Run(pdffonts, pdf).Output.Trim().Split('\n')[2..].Should().HaveCountGreaterThan(2)
            .And.OnlyContain(line => line.Contains("yes yes yes"));
        new FileInfo(pdf).Length.Should().BeLessThan(300_000);
        warnings.Should().BeEmpty();
    }

    [Test]
    public void A_long_name_wraps_at_one_em_a_character() =>
        LineBreaker.Wrap(new FontChain([CjkFont.Read(MicroHei())]), new string('华', 25), Styles.Body, 10.5 * Styles.Body.Size)
            .Select(line => line.Length).Should().Equal(10, 10, 5);

    [Test]
    public void Without_a_font_the_characters_are_spelled_out_with_a_warning()
    {
        using var folder = new TempFolder();
        List<string> warnings = [];

        ReportSet.Write(Named, folder.Root, new PdfOptions { Installed = [], Warn = warnings.Add });

        warnings.Should().ContainSingle().Which.Should().ContainAll("17 characters", "[U+305B]", "--font");
    }

    [Test]
    public void The_terminal_warns_of_a_script_that_no_font_can_set()
    {
        using var folder = new TempFolder();
        string lab = folder.Write("lab.yaml", "customer: {Name: שלום}");

        Nbiot.Run("run", "36.104/npusch2/15khz-r1-epa5", "--trials", "1", "--jobs", "1", "--lab", lab, "--out", folder.PathOf("out"))
            .Error.Should().Contain("warning: The PDF spells out 4 characters");
    }

    [TestCase("absent", "no such font file")]
    [TestCase("empty", "cannot be read as a font")]
    [TestCase("cut off", "cannot be read as a font")]
    [TestCase("no character map", "cannot be read as a font")]
    [TestCase("PostScript", "no TrueType outlines")]
    [TestCase("restricted", "forbid embedding")]
    public void A_font_that_cannot_be_embedded_exits_2_before_the_run(string fault, string message)
    {
        using var folder = new TempFolder();
        byte[] font = File.ReadAllBytes(Repository.PathOf("src/NbIotConformance.Reports/Pdf/Fonts/DejaVuSans.ttf"));
        switch (fault)
        {
            case "no character map":
                "none"u8.CopyTo(font.AsSpan(font.AsSpan().IndexOf("cmap"u8)));
                break;
            case "PostScript":
                "CFF "u8.CopyTo(font.AsSpan(font.AsSpan().IndexOf("glyf"u8)));
                break;
            case "restricted":
                font[BinaryPrimitives.ReadInt32BigEndian(font.AsSpan(font.AsSpan().IndexOf("OS/2"u8) + 8)) + 9] = 2;
                break;
        }

        File.WriteAllBytes(
            folder.PathOf(fault == "absent" ? "other" : "a.ttf"), fault switch { "empty" => [], "cut off" => font[..5000], _ => font });

        var outcome = Nbiot.Run("run", "--font", folder.PathOf("a.ttf"), "--trials", "1", "--out", folder.PathOf("out"));

        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().ContainAll("a.ttf", message);
        Directory.Exists(folder.PathOf("out")).Should().BeFalse();
    }

    private static string MicroHei()
    {
        const string Path = "/usr/share/fonts/truetype/wqy/wqy-microhei.ttc";
        if (!File.Exists(Path))
        {
            Assert.Ignore("Needs Debian's fonts-wqy-microhei.");
        }

        return Path;
    }
}
