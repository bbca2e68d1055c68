using System.Globalization;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Simulation.Channels;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

/// <summary>Each refusal or warning names options, and with them the burst decodes: on the command line, and as keys of a case.</summary>
internal sealed class RemedyTests
{
    private const string Sent = Air.ThreeTones + ", rnti: 1, payload: " + Air.Payload;

    private static readonly Iq[] Burst = new Air(240_000, 0.007).With(Sent, 300).Samples;

    private static IEnumerable<TestCaseData> Faults()
    {
        static byte[] Table(string header, Func<int, int, string> row) =>
            Ascii(header + string.Concat(Burst.Select(sample => row((int)(sample.I * 8000), (int)(sample.Q * 8000)) + "\n")));
        static string Grouped(int value) => value.ToString("#,0", CultureInfo.InvariantCulture);
        byte[] floats = Bytes(Burst), npy = Npy("'<c8'", $"({Burst.Length},)", floats);
        byte[] shorts = Bytes([.. Burst.SelectMany(sample => (short[])[(short)(sample.I * 8000), (short)(sample.Q * 8000)])]);

        // The file, the options that it starts with, the cause and remedy that are named, and what the user puts for a placeholder.
        (string Name, byte[] Bytes, string Given, string Cause, string Remedy, string Value)[] faults =
        [
            ("insignificant.csv", Table("a,b,c\n", (i, q) => $"{i * q % 7},{i},{q}"), "", "which of the 3 columns", "--columns I,Q", "b,c"),
            ("magnitude.csv", Table("", (i, q) => $"{i},{q},{(i * i) + (q * q)},{i - q}"), "", "magnitude", "--columns I,Q", "1,2"),
            ("list.h", Table("", (i, q) => $"{i},\n{q},"), "--columns 3", "not one column", "--columns", "1"),
            ("titled.csv", Table("Voltage\n", (i, q) => $"{i}\n{q}"), "", "no Q", "--columns 1", ""),
            ("count.csv", Table("1680,240000\n", (i, q) => $"{i},{q}"), "", "may be a header", "--skip-lines 1", ""),
            ("numbered.csv", Table("ch,2\n", (i, q) => $"{i},{q}"), "", "neither a title nor a sample", "--skip-lines 1", ""),
            ("narrow.csv", Table("", (i, q) => $"{i & 0x3FFF:x4} {q & 0x3FFF:x4}"), "", "14-bit", "--numbers hex14", ""),
            ("unsigned.csv", Table("", (i, q) => $"{i & 0xFFFF},{q & 0xFFFF}"), "", "16-bit", "--numbers dec16", ""),
            ("offset.csv", Table("", (i, q) => $"{i + 0x8000:x4} {q + 0x8000:x4}"), "", "offset binary", "--numbers hex", ""),
            ("grouped.csv", Table("", (i, q) => $"{Grouped(i)};{Grouped(q)}"), "", "thousands separator", "--numbers point", ""),
            ("rates.csv", Table("fs=1e6\nSample rate: 240000\n", (i, q) => $"{i},{q}"), "no rate", "one clear sample rate", "--sample-rate HZ",
                "240000"),
            ("binary.txt", floats, "", "bare binary", "--format F", "cf32"),
            ("words.cf32", [.. Ascii("RECORDER v2 rate=240000 gain=20\n"), .. floats], "", "about 32 bytes", "--skip-bytes N", "32"),
            ("fields.cf32", [.. Bytes(240_000, 1680), .. floats], "", "8 bytes or more", "--skip-bytes N", "8"),
            ("fields.sc16", [.. Bytes(240_000, 1680), .. shorts], "", "may be a header", "--skip-bytes N", "8"),
            ("old.sdriq", [.. new byte[32], .. shorts], "", "damaged", "--skip-bytes 32 --format ci16_le", ""),
            ("label.wav", Riff("RIFF", WavFormat(1, 2, 240_000, 32), Chunk("data", floats)), "", "Implausible", "--force-format cf32_le", ""),
            ("two.npz", Zip(("rx.npy", npy), ("tx.npy", npy)), "", "'rx' or 'tx'", "--member", "rx"),
        ];
        return faults.Select(fault =>
            new TestCaseData(fault.Name, fault.Bytes, fault.Given, fault.Cause, fault.Remedy, fault.Value).SetArgDisplayNames(fault.Name));
    }

    [TestCaseSource(nameof(Faults))]
    public void The_remedy_works(string name, byte[] bytes, string given, string cause, string remedy, string value)
    {
        using var folder = new TempFolder();
        string path = folder.Put(name, bytes);
        string[] rate = given == "no rate" ? [] : ["--sample-rate", "240000"];
        string[] options = value.Length > 0 ? [remedy.Split(' ')[0], value] : remedy.Split(' ');

        var refused = Nbiot.Run(["inspect", path, .. rate, .. given.StartsWith('-') ? given.Split(' ') : []]);
        var (reply, notes) = Air.Decode(folder, path, Sent, [.. rate, .. options]);
        var keys = options.Concat(rate).Chunk(2).Select(pair => $"{KeyOf(pair[0])}: {(pair[0] == "--columns" ? $"[{pair[1]}]" : pair[1])}");
        var run = Run(folder, $"path: {name}, {string.Join(", ", keys)}");

        (refused.Output + refused.Error).Should().Contain(cause).And.Contain(remedy);
        (Air.PayloadOf(reply), reply.GetProperty("startSample").GetInt32(), notes).Should().Be((Air.Payload, 300, ""));
        run.ExitCode.Should().Be(0, run.ToString());
    }

    [Test]
    public void A_hint_names_what_works_where_the_user_is()
    {
        using var folder = new TempFolder();
        string bare = folder.Put("a.bin", Bytes(Burst));
        string annotated = new Air(240_000, 0.02).With(Sent, 300).Changed(sample => sample.Conjugate()).Save(
            folder, "day", new CaptureAnnotation(300, null)
            {
                Signal = SignalJson.ToJson(Air.Signal(Sent)),
            });

        Run(folder, "path: a.bin, format: cf32").Error.Should().Contain("sampleRateHz: HZ").And.NotContain("--");
        FluentActions.Invoking(() => IqFile.Open(bare, 240e3)).Should().Throw<InputException>().WithMessage("*IqFileOptions.Format*");
        Nbiot.Run("run", annotated, "--out", folder.PathOf("out")).Error.Should().Contain("decodes with --mirrored");
        Nbiot.Run("run", annotated, "--out", folder.PathOf("out"), "--mirrored", "--force-sample-rate", "240000", "--carrier-offset-hz", "20")
            .ExitCode.Should().Be(0);
        Nbiot.Results(folder.PathOf("out")).GetRawText().Should().NotContain("as recorded")
            .And.ContainAll("mirrored spectrum undone", "sample rate forced", "carrier offset of 20 Hz");
    }

    [TestCase(100, 0, 0, "Sample 100 is NaN")]
    [TestCase(700, 0, 2, "sample 700 is NaN")]
    [TestCase(-1, 3, 0, "last sample is cut short")]
    [TestCase(-1, (8 * 420) + 3, 2, "cut short within the burst")]
    public void A_flaw_is_a_warning_outside_the_burst_and_an_error_inside(int nanAt, int missingBytes, int exitCode, string message)
    {
        using var folder = new TempFolder();
        string path = folder.Put("a.cf32", Bytes([.. Burst.Select((sample, n) => n == nanAt ? new Iq(float.NaN, 0) : sample)])[..^missingBytes]);

        var decoded = Nbiot.Run("decode", path, "--sample-rate", "240000", "--signal", folder.Write("s.yaml", $"{{{Sent}}}"));
        var run = Run(folder, "path: a.cf32, sampleRateHz: 240000, startSample: 300");

        (decoded.ExitCode, run.ExitCode).Should().Be((exitCode, exitCode));
        decoded.Error.Should().Contain(message);
        (exitCode == 0 ? Nbiot.Results(folder.PathOf("out")).GetRawText() : run.Error).Should().Contain(message);
    }

    private static string KeyOf(string option) =>
        string.Concat(option[2..].Split('-').Select((word, i) => i == 0 ? word : char.ToUpperInvariant(word[0]) + word[1..]))
        + (option == "--sample-rate" ? "Hz" : "");

    private static Outcome Run(TempFolder folder, string capture) => Nbiot.Run(
        "run", folder.Write("case.yaml", $"cases: [{{id: a, source: s, kind: recording, capture: {{{capture}}}, signal: {{{Sent}}}}}]"),
        "--out", folder.PathOf("out"), "--jobs", "1");
}
