using System.Text.Json;
using System.Xml.Linq;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

internal sealed class InspectTests
{
    [Test]
    [Category(Categories.Simd)]
    public void Noise_has_its_level_the_papr_of_theory_and_no_burst_or_warning()
    {
        using var capture = new Air(1_000_000, 0.5).AsCapture();

        var survey = new CaptureSurvey(capture, 0, capture.Samples);

        Decibels.FromPower(survey.Levels[0].MeanPower).Should().BeApproximately(-40, 0.03);
        survey.Levels[0].PaprDb.Should().BeApproximately(Decibels.FromPower(Math.Log(1000)), 0.08);
        survey.Spectrogram.Average(column => column.Sum()).Should().BeApproximately(1e-4f, 1e-6f);
        survey.Bursts.Should().BeEmpty();
        survey.Warnings.Should().BeEmpty();
    }

    [Test]
    public void Bursts_are_listed_with_their_time_frequency_and_bandwidth()
    {
        using var folder = new TempFolder();
        string path = new Air(1_920_000, 0.1)
            .With(Air.OneTone + ", rnti: 1", 20_000, offsetHz: 300_000).With(Air.ThreeTones + ", rnti: 1", 30_000, snrDb: 25)
            .With(Air.Preamble + ", cellId: 0", 100_000, offsetHz: -400_000).Save(folder);

        var bursts = Inspect(path).GetProperty("bursts").EnumerateArray().ToList();

        (double Start, double Samples, double Hz, double WidthHz)[] sent =
            [(20_000, 30_720, 337_500, 20e3), (30_000, 7680, -22_500, 45e3), (100_000, 43_008, -422_500, 45e3)];
        bursts.Should().HaveCount(3);
        foreach (var (seen, truth) in bursts.Zip(sent))
        {
            seen.GetProperty("startSample").GetDouble().Should().BeApproximately(truth.Start, 64);
            seen.GetProperty("samples").GetDouble().Should().BeApproximately(truth.Samples, 128);
            seen.GetProperty("frequencyHz").GetDouble().Should().BeApproximately(truth.Hz, 4000);
            seen.GetProperty("bandwidthHz").GetDouble().Should().BeApproximately(truth.WidthHz, 10e3);
        }
    }

    [TestCase(Air.OneTone + ", rnti: 1", "a.cf32")]
    [TestCase(Air.ThreeTones + ", rnti: 1", "a.sc16")]
    [TestCase(Air.Preamble + ", cellId: 0", "a.cs8")]
    [TestCase(Air.Ack + ", rnti: 1", "a.cu8")]
    [TestCase("channel: npusch2, spacingKhz: 3.75, firstTone: 24, repetitions: 1, cellId: 9, rnti: 1", "a.sc16")]
    [TestCase("channel: nprach, duplex: tdd, format: '0', repetitions: 2, cellId: 0", "a.cf32")]
    public void A_generated_file_draws_no_warning(string keys, string name)
    {
        using var folder = new TempFolder();
        Nbiot.Run("generate", folder.Write("s.yaml", $"{{{keys}}}"), "--out", folder.PathOf(name));

        var report = Inspect(folder.PathOf(name), "--sample-rate", "1920000");

        Warnings(report).Should().BeEmpty();
        report.GetProperty("burstCount").GetInt32().Should().Be(keys.Contains("tdd", StringComparison.Ordinal) ? 2 : 1);
    }

    [Test]
    public void Each_fault_draws_its_own_warning()
    {
        using var folder = new TempFolder();
        static Air Record() => new Air(1_000_000, 0.03).With(Air.ThreeTones + ", rnti: 1", 5000, snrDb: 40);
        static short[] Converted(float gain, int rail) =>
            [.. IqMath.Floats(Record().Samples).ToArray().Select(value => (short)Math.Clamp(value * gain, -rail - 1, rail))];
        var dropped = Record().Samples;
        dropped.AsSpan(20_000, 500).Clear();
        (string Path, string Warning)[] faults =
        [
            (folder.Put("full.sc16", Bytes(Converted(130_000, 32767))), "Clipping*"),
            (folder.Put("12-bit.sc16", Bytes(Converted(12_000, 2047))), "Clipping*"),
            (Record().Changed(sample => new(Math.Clamp(sample.I, -0.2f, 0.2f), Math.Clamp(sample.Q, -0.2f, 0.2f)))
                .Save(folder, "scaled"), "Clipping*limit of 0.2*"),
            (Record().Changed(sample => sample + new Iq(0.05f, 0)).Save(folder, "dc"), "DC offset*"),
            (folder.Put("dropped.cf32", Bytes(dropped)), "Lost samples*500*sample 20000*"),
            (folder.Put("zeros.cf32", new byte[800]), "Silence*"),
        ];

        faults.Should()
            .AllSatisfy(fault => Warnings(Inspect(fault.Path, "--sample-rate", "1e6")).Should().ContainSingle().Which.Should().Match(fault.Warning));
        Warnings(Inspect(folder.Put("quiet.sc16", Bytes(Converted(100, 32767))), "--sample-rate", "1e6")).Should().BeEmpty();
    }

    [TestCase("cf32", "sc16")]
    [TestCase("cf32", "cu8")]
    [TestCase("sc16", "cs8")]
    [TestCase("sc16", "ci16_be")]
    [TestCase("sc16", "cf32")]
    [TestCase("cs8", "sc16")]
    [TestCase("cs8", "cu8")]
    [TestCase("cu8", "cs8")]
    public void A_wrong_sample_type_is_named_with_the_right_one(string written, string read)
    {
        using var folder = new TempFolder();
        string path = folder.PathOf("a." + written);
        NbIotConformance.Captures.Formats.CaptureFormat.WriteFile(
            path, Waveform.Of(new Air(1_000_000, 0.02).With(Air.ThreeTones + ", rnti: 1", 5000).Samples, 1, 1e6));

        var outcome = Nbiot.Run("inspect", path, "--sample-rate", "1e6", "--format", read);

        (outcome.Output + outcome.Error).Should().Contain("Implausible sample type")
            .And.Contain($"Try --format {NbIotConformance.Captures.Storage.SampleType.Find(written)!.Name}.");
    }

    [Test]
    public void The_text_and_the_picture_show_the_chosen_part()
    {
        using var folder = new TempFolder();
        string path = new Air(240_000, 0.1).With(Air.OneTone + ", rnti: 1", 12_000).Save(folder, "a&b");

        var outcome = Nbiot.Run("inspect", path, "--start-sample", "6000", "--samples", "12000", "--picture", folder.PathOf("a.svg"));

        outcome.Output.Should().Contain("12000 samples, 0.05 s, from sample 6000 of 24000")
            .And.MatchRegex(@"Bursts +1\s").And.MatchRegex(@" 37\.\d ");
        var picture = XDocument.Load(folder.PathOf("a.svg"));
        picture.Root!.Value.Should().ContainAll("Spectrogram of 'a&b.sigmf-meta'", "Mean spectrum", "CCDF");
        picture.Descendants().Select(element => element.Name.LocalName).Should().Contain(["image", "polyline"]);
        picture.Descendants().Attributes("id").Select(id => id.Value).Should().OnlyHaveUniqueItems();
    }

    [TestCase("--start-sample 2400", "past the end")]
    [TestCase("--start-sample 2000 --samples 401", "past the end")]
    [TestCase("--picture a.png", ".svg")]
    public void A_wrong_option_exits_2(string options, string cause)
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run(["inspect", new Air(240_000, 0.01).Save(folder), .. options.Split(' ')]);

        (outcome.ExitCode, outcome.Error.Contains(cause, StringComparison.Ordinal)).Should().Be((2, true), outcome.Error);
    }

    [TestCase(1, 1.0)]
    [TestCase(3, 1e10)]
    [TestCase(700, 8000)]
    public void Any_length_and_rate_can_be_inspected_and_drawn(int samples, double rateHz)
    {
        using var folder = new TempFolder();
        string path = folder.Put("a.cf32", Bytes(new Air(samples, 1).Samples));

        Inspect(path, "--sample-rate", FormattableString.Invariant($"{rateHz}"), "--picture", folder.PathOf("a.svg")).GetProperty("samples")
            .GetInt32().Should().Be(samples);
    }

    private static JsonElement Inspect(string path, params string[] options)
    {
        var outcome = Nbiot.Run(["inspect", path, "--json", .. options]);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        return JsonElement.Parse(outcome.Output);
    }

    private static IEnumerable<string?> Warnings(JsonElement report) =>
        report.GetProperty("warnings").EnumerateArray().Select(warning => warning.GetString());
}
