using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Suites;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

internal sealed class TextFormatTests
{
    private static readonly Iq[] Three = [new(0.5f, -0.25f), new(1, 0), new(-1500, 2e-3f)];

    [TestCase("0.5,-0.25\n1,0\n-1500,2e-3")]
    [TestCase("0.5\t-0.25\r\n\r\n1\t0\r-1.5E+003\t0.002\r\n\u001A")]
    [TestCase("  0.5   -0.25\n# a remark\n  +1 0\n\u22121500 .002\n")]
    [TestCase("0,5 -0,25\n1 0\n-1500 0,002\n")]
    [TestCase("sep=;\nRun 7, bench 2;\nI;Q\n0,5;-0,25\n1;0\n;\n-1500;0,002;\n")]
    [TestCase("\"I\",\"Q\"\n\"0,5\",\"-0,25\"\n\"1\",\"0\"\n\"-1500\",\"0,002\"\n")]
    [TestCase("time (s),Q [V],I [V],note\n0,-0.25,0.5,first\n1e-6,0,1,\n2e-6,0.002,-1500,last\n")]
    [TestCase(",0,1\n0,0.5,-0.25\n1,1,0\n2,-1500,0.002\n")]
    [TestCase("0.5,-0.25,1,0\n1,0,0,0\n-1500,0.002,0,1\n")]
    [TestCase("(5.0e-01-2.5e-01j)\n (1+0j)\n(-1.5e+03+2e-03j)\n")]
    [TestCase("x\n0.5 - 0.25i\n1 + 0i\n-1500+0.002i\n")]
    [TestCase("(0.5,-0.25)\n(1,0)\n(-1500,0.002)\n")]
    [TestCase("#Note\nGain,20.5\n0.5,-0.25\n1,0\n-1500,0.002\n")]
    [TestCase(";0.5;-0.25\n;1;0\n;-1500;0.002\n")]
    public void A_table_is_read_as_people_save_it(string text)
    {
        using var folder = new TempFolder();

        Read(folder.Write("a.csv", text), AnyRate).Should().ContainSingle().Which.Should().Equal(Three);
    }

    [Test]
    public void Every_unicode_encoding_gives_the_same_samples()
    {
        using var folder = new TempFolder();
        const string Text = "Messung \u00FC;\r\n0,5;-0,25\r\n1;0\r\n-1500;0,002\r\n";
        foreach (var encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32, Encoding.Latin1])
        {
            Read(folder.Put("a.txt", [.. encoding.Preamble, .. encoding.GetBytes(Text)]), AnyRate).Single().Should().Equal(Three);
        }

        Read(folder.Put("a.txt", Encoding.Unicode.GetBytes(Text)), AnyRate).Single().Should().Equal(Three);
    }

    [TestCase("DataImportExport_MandatoryData;\nCh1_Clock[Hz];1,9200000E+006\n1;2\nDataImportExport_EndHeaderSection;\nCh1_I;Ch1_Q\n0,5;1\n")]
    [TestCase("XStart,0\nXDelta,5.20833333333e-07\nY\n0.5,1\n")]
    [TestCase("# sample rate: 1.92 MHz\n0.5 1\n")]
    public void A_header_may_state_the_rate(string text)
    {
        using var folder = new TempFolder();

        using var capture = Open(folder.Write("a.csv", text));

        (capture.SampleRateHz, capture.All().Single()).Should().Be((1_920_000, new Iq(0.5f, 1)));
    }

    [Test]
    public void Pairs_of_columns_are_antennas()
    {
        using var folder = new TempFolder();
        string path = folder.Write("a.csv", "5, -7, 100, 3\n2, 4, -6, 8\n");

        Read(path, AnyRate).Select(antenna => antenna[1]).Should().Equal(new Iq(2, 4), new Iq(-6, 8));
        Read(path, new CaptureOptions { SampleRateHz = 1e6, Antennas = 1 }).Should().ContainSingle();
    }

    [TestCase("ch1,ch2,ch3,ch4", "iqIQ")]
    [TestCase("I1,I2,Q2,Q1", "iIQq")]
    [TestCase("rxq,rxi", "qi")]
    [TestCase("imagpart,realpart", "qi")]
    [TestCase("trig_i,trig_q", "iq")]
    [TestCase("I-phase,Q-phase", "iq")]
    [TestCase("In phase,Quad phase", "iq")]
    [TestCase("A (count),B (count)", "iq")]
    [TestCase("", "iqIQ", 2048)]
    public void Titles_and_values_show_which_columns_pair(string titles, string columns, int offset = 0)
    {
        using var folder = new TempFolder();

        var antennas = Read(folder.Write("a.csv", Table(titles, columns, offset)), AnyRate);

        Iq[] firstSamples = [new(1000 + offset, offset), new(500 + offset, offset)];
        antennas.Select(antenna => antenna[0]).Should().Equal(firstSamples[..(columns.Length / 2)]);
    }

    [TestCase("Amplitude,Theta", "mi", "'Theta' is not I or Q")]
    [TestCase("", "mi", "as a magnitude does")]
    [TestCase("", "ni", "there is no Q")]
    [TestCase("a,b,c,d", "iIqQ", "which of the 4 columns")]
    public void Other_quantities_are_not_paired(string titles, string columns, string cause)
    {
        using var folder = new TempFolder();

        Refusal(folder.Write("a.csv", Table(titles, columns)), AnyRate).Should().Contain(cause);
    }

    [TestCase("0,5,-0,25\n1,05,0,3\n", "line 1*decimal comma")]
    [TestCase("512;1.024\n-3;12.345\n", "line 1*thousands separator")]
    [TestCase("0,5;1\n0.5;1\n", "line 2, column 1*another decimal mark")]
    [TestCase("1;2\n1.23,5;2\n", "line 2, column 1*not a number")]
    [TestCase("1,2\r\n\r\n3,NaN\r\n", "sample 1 is NaN")]
    [TestCase("1,2\n3,1e19\n", "sample 1 is too large")]
    [TestCase("1,2\n3,4\n5\n", "line 3, column 2*empty")]
    [TestCase("1,2\n3,4\nTotal,6\n", "line 3, column 1*'Total'")]
    [TestCase("0.5,oops\n0.5,1\n", "line 1*neither a title nor a sample")]
    [TestCase("I,Q\nabout 5,2\n5,1\n", "line 2*neither a title nor a sample")]
    [TestCase("I,Q\n#DIV/0!,2\n5,1\n", "line 2*neither a title nor a sample")]
    [TestCase("5,1\n#VALUE!,2\n", "line 2, column 1*not a number")]
    [TestCase("5,1,7\n2,4,3\n3,3,3\n", "which of the 3 columns")]
    [TestCase("magnitude,phase\n1,2\n", "'magnitude' is not I or Q")]
    [TestCase("5,2,3,4\n1,2,,\n1,2,3,4\n", "line 2, column 3 is empty")]
    [TestCase("0.5 V\n0.25 V\n", "no line*holds a sample")]
    public void What_could_be_misread_is_refused_with_its_line(string text, string cause)
    {
        using var folder = new TempFolder();

        Refusal(folder.Write("a.csv", text), AnyRate).Should().Match($"*a.csv*{cause}*");
    }

    [Test]
    public void An_endless_line_or_row_is_refused()
    {
        using var folder = new TempFolder();

        Refusal(folder.Write("a.csv", new string('1', 200_000)), AnyRate).Should().Contain("line 1 is longer than the limit");
        Refusal(folder.Write("a.csv", string.Join(',', Enumerable.Repeat(7, 1000))), AnyRate).Should().Contain("more columns than the limit");
        Refusal(folder.Write("a.csv", string.Concat(Enumerable.Repeat("1,2\n", 300)) + "1,2,3,4"), AnyRate)
            .Should().Contain("line 301 has 4 columns");
    }

    // A letter for each column: i and q of a fading tone, I and Q of a weaker one, the first's magnitude m, and an address n that wraps.
    private static string Table(string titles, string columns, int offset = 0)
    {
        static double Value(char column, int n) => column switch
        {
            'i' => (1000 - n) * Math.Cos(n),
            'q' => (1000 - n) * Math.Sin(n),
            'I' => 500 * Math.Cos(2 * n),
            'Q' => 500 * Math.Sin(2 * n),
            'm' => 1000 - n + (2 * (n % 2)),
            _ => 4 * n % 256,
        };

        return titles + "\n" + string.Concat(
            Enumerable.Range(0, 200).Select(n => string.Join(',', columns.Select(column => (int)Value(column, n) + offset)) + "\n"));
    }
}
