using System.Globalization;
using System.Text;
using System.Text.Json;
using Json.Schema;
using NbIotConformance.Captures.Formats;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

internal sealed class GenerateTests
{
    private const string Keys = Air.ThreeTones + ", rnti: 5, payload: " + Air.Payload;

    [TestCase("channel: npusch2, spacingKhz: 3.75, firstTone: 40, repetitions: 4, cellId: 1, rnti: 1, harqAck: ack", 1_920_000, 61_440)]
    [TestCase(Air.Preamble + ", cellId: 1, preamble: 3", 3_840_000, 86_016)]
    [TestCase(Air.OneTone + ", rnti: 1, payload: " + Air.Payload, 2_500_001, 40_001)]
    public void A_file_written_in_blocks_is_the_whole_burst(string keys, int rateHz, int samples)
    {
        using var folder = new TempFolder();

        string path = Generate(folder, "a.cf32", keys, "--sample-rate", $"{rateHz}");

        var written = Read(path, AnyRate).Single();
        written.Length.Should().Be(samples);
        written.Zip(Synthesizer.Render(Air.BurstOf(keys), rateHz), (left, right) => (left - right).Power).Max().Should().BeLessThan(1e-9f);
    }

    [TestCase("a.sigmf-meta")]
    [TestCase("a.sigmf-meta", "--format", "ci16_be")]
    [TestCase("a.sigmf-data", "--format", "cu32_le")]
    [TestCase("a.sigmf", "--format", "cf64_le")]
    [TestCase("A.CF32")]
    [TestCase("new/a.sc16")]
    [TestCase("a.cs8")]
    [TestCase("a.cu8")]
    [TestCase("a.bin", "--format", "ci32_be")]
    [TestCase("a.npy")]
    [TestCase("a.mat")]
    [TestCase("a.wv")]
    public void Every_written_format_decodes_to_the_payload(string name, params string[] options)
    {
        using var folder = new TempFolder();

        var (reply, notes) = Air.Decode(folder, Generate(folder, name, Keys, options), Keys, ["--sample-rate", "1920000", .. options]);

        (Air.PayloadOf(reply), reply.GetProperty("startSample").GetInt32(), notes).Should().Be((Air.Payload, 0, ""));
    }

    [TestCase(1_920_000)]
    [TestCase(2_000_000)]
    [TestCase(2_048_000)]
    public void One_burst_gives_one_payload_off_centre_with_dc_from_foreign_formats(int rateHz)
    {
        using var folder = new TempFolder();
        var samples = new Air(rateHz, 0.006).With(Keys, 2345, offsetHz: -312_500).Changed(sample => sample + new Iq(0.2f, -0.1f)).Samples;
        var german = new NumberFormatInfo { NumberDecimalSeparator = "," };
        string sheet =
            "Messung 3;\r\nI;Q\r\n" + string.Concat(samples.Select(sample => $"{sample.I.ToString(german)};{sample.Q.ToString(german)}\r\n"));
        string[] paths =
        [
            folder.Put("a.csv", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(sheet)]),
            folder.Put("a.wav", Riff("RIFF", WavFormat(3, 2, rateHz, 32), Chunk("data", Bytes(samples)))),
            folder.Put("a.iq.tar", IqTar(samples.Length, Bytes(samples), rateHz: rateHz)),
            folder.Put("a.sigmf.gz", Gzip(Tar(("x.sigmf-meta", Ascii(Meta())), ("x.sigmf-data", Bytes(samples))))),
        ];

        foreach (string path in paths)
        {
            var (reply, _) = Air.Decode(folder, path, Keys, "--sample-rate", $"{rateHz}", "--carrier-offset-hz", "-312500");
            Air.PayloadOf(reply).Should().Be(Air.Payload, path);
            reply.GetProperty("startSample").GetInt32().Should().BeCloseTo(2345, 4);
        }
    }

    [Test]
    public void Truth_that_is_left_out_is_drawn_from_the_seed_and_recorded()
    {
        using var folder = new TempFolder();
        string? Drawn(string seed)
        {
            using var capture = Open(Generate(folder, "a.sigmf-meta", Air.ThreeTones + ", rnti: 5", "--seed", seed));
            return capture.Contents.Annotations.Single().Signal!["payload"]!.GetValue<string>();
        }

        Drawn("1").Should().Be(Drawn("1")).And.NotBe(Drawn("2")).And.HaveLength(22);
    }

    [TestCase("a.wav", "extension picks the format")]
    [TestCase("a.bin", "add --format")]
    [TestCase("a.sc16 --format cf32", "does not apply")]
    [TestCase("a.sigmf-meta --format rf32_le", "real type")]
    [TestCase("s.yaml/a.cf32", "cannot write")]
    public void A_file_that_cannot_be_written_exits_2_and_leaves_nothing(string arguments, string cause)
    {
        using var folder = new TempFolder();
        string[] words = arguments.Split(' ');

        var outcome = Nbiot.Run(["generate", folder.Write("s.yaml", $"{{{Keys}}}"), "--out", folder.PathOf(words[0]), .. words[1..]]);

        (outcome.ExitCode, outcome.Error.Contains(cause, StringComparison.Ordinal)).Should().Be((2, true), outcome.Error);
        Directory.GetFileSystemEntries(folder.Root).Should().ContainSingle();
    }

    [Test]
    public void A_wv_file_states_how_far_its_rms_and_peak_lie_under_full_scale()
    {
        using var folder = new TempFolder();
        string path = Generate(folder, "a.wv", Keys);

        var samples = Read(path).Single();
        var stated = File.ReadAllText(path, Encoding.Latin1).Split("{LEVEL OFFS:")[1].Split('}')[0].Split(',')
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture));

        stated.Should().Equal(
            [-Decibels.FromPower(samples.Average(sample => sample.Power)), -Decibels.FromPower(samples.Max(sample => sample.Power))], (a, b) =>
                Math.Abs(a - b) < 0.01);
    }

    [Test]
    public void Written_metadata_is_valid_under_the_sigmf_schema()
    {
        var schema = JsonSchema.FromText(File.ReadAllText(Needs.Shared("captures/formats/sigmf-spec/sigmf-schema.json")));
        using var folder = new TempFolder();
        bool IsValid(string text) => schema.Evaluate(JsonElement.Parse(text)).IsValid;

        string text = File.ReadAllText(Generate(folder, "a.sigmf-meta", Keys));

        IsValid(text).Should().BeTrue();
        IsValid(text.Replace("cf32_le", "text", StringComparison.Ordinal)).Should().BeFalse();
    }

    [Test]
    [Category(Categories.Long)]
    public void Numpy_and_scipy_open_what_is_written_and_write_what_is_read()
    {
        string python = Needs.Python("numpy", "scipy.io");
        using var folder = new TempFolder();
        var samples = WriteTwoAntennas(folder, "a.npy", "a.mat", "a.sigmf", "a.sc16");
        const string Script = """
            import hashlib, json, tarfile, numpy as np, scipy.io, scipy.io.wavfile
            x, m, t = np.load('a.npy'), scipy.io.loadmat('a.mat'), tarfile.open('a.sigmf')
            data = t.extractfile('a/a.sigmf-data').read()
            assert json.load(t.extractfile('a/a.sigmf-meta'))['global']['core:sha512'] == hashlib.sha512(data).hexdigest()
            assert x.shape == (101, 2) and (x == m['iq']).all() and m['fs'] == 1e6 and (x.ravel() == np.frombuffer(data, '<c8')).all()
            s = np.fromfile('a.sc16', '<i2').astype(float).view(complex)
            assert np.allclose(s / abs(s).max(), x.ravel() / abs(x).max(), atol=1e-4)
            np.save('b.npy', x.T.astype(complex))
            scipy.io.savemat('b.mat', {'rx': x, 'note': 'text'}, do_compression=True)
            scipy.io.wavfile.write('b.wav', 1000000, x.view('f4'))
            np.savetxt('b.txt', x.astype(complex))
            """;

        Shell.RunIn(folder.Root, python, "-c", Script).Should().Match<Outcome>(outcome => outcome.ExitCode == 0);

        ((string[])["b.npy", "b.mat", "b.wav", "b.txt"])
            .Should().AllSatisfy(name => Read(folder.PathOf(name), AnyRate).SelectMany(antenna => antenna).Should().Equal(samples));
    }

    [Test]
    [Category(Categories.Long)]
    public void Octave_opens_what_is_written_and_writes_what_is_read()
    {
        string octave = Needs.Program("octave-cli");
        using var folder = new TempFolder();
        var samples = WriteTwoAntennas(folder, "a.mat");

        var outcome =
            Shell.RunIn(folder.Root, octave, "--norc", "--eval", "load a.mat; assert(size(iq), [101 2]); rx = double(iq).'; save -v7 b.mat rx fs");

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        Read(folder.PathOf("b.mat")).SelectMany(antenna => antenna).Should().Equal(samples);
    }

    private static Iq[] WriteTwoAntennas(TempFolder folder, params string[] names)
    {
        var samples = new Air(202, 1).Samples;
        Array.ForEach(names, name => CaptureFormat.WriteFile(folder.PathOf(name), Waveform.Of(samples, 2, 1e6)));
        return samples;
    }

    private static string Generate(TempFolder folder, string name, string keys, params string[] options)
    {
        var outcome = Nbiot.Run(["generate", folder.Write("s.yaml", $"{{{keys}}}"), "--out", folder.PathOf(name), .. options]);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        return folder.PathOf(name);
    }
}
