using System.Text.Json;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

/// <summary>Files as other programs write them: those of ../shared/inputs, and those that Recorded/make.py made with the real programs.</summary>
internal sealed class RecorderFileTests
{
    private static readonly Iq[] Ramp = [.. Enumerable.Range(0, 100).Select(n => new Iq(n / 1024f, -2 * n / 1024f))];

    public static string Recorded(string name) => Repository.PathOf($"src/NbIotConformance.Tests/Captures/Recorded/{name}");

    [TestCase("units-line.csv", "--sample-rate 240000", "")]
    [TestCase("logic-analyser-signed.csv", "--sample-rate 240000", "")]
    [TestCase("logic-analyser-hex.csv", "--sample-rate 240000", "")]
    [TestCase("minus-zero.csv", "--sample-rate 240000", "")]
    [TestCase("rate-with-comma.csv", "", "")]
    [TestCase("one-value-a-line.txt", "--sample-rate 240000", "I, Q, I, Q")]
    [TestCase("expressions.txt", "--sample-rate 240000", "")]
    [TestCase("singles-as-doubles.sigmf-meta", "--force-format cf32_le", "")]
    [TestCase("nan-filler.cf32", "--sample-rate 240000", "NaN")]
    [TestCase("struct.mat", "", "")]
    [TestCase("arrays.npz", "", "")]
    [TestCase("recorder.sdriq", "", "")]
    [TestCase("gqrx_20240101_120000_832000000_240000_fc.raw", "", "")]
    public void A_shared_input_gives_its_burst(string name, string options, string warning)
    {
        string[] arguments = [Needs.Shared($"inputs/{name}"), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)];

        var survey = JsonElement.Parse(Nbiot.Run(["inspect", "--json", .. arguments]).Output);
        var decoded = Nbiot.Run(["decode", "--signal", Needs.Shared("inputs/grant.json"), .. arguments]);

        int Whole(string key) => survey.GetProperty(key).GetInt32();
        var reply = JsonElement.Parse(decoded.Output);
        (Whole("samples"), Whole("antennas"), Whole("sampleRateHz")).Should().Be((1560, 1, 240_000));
        survey.GetProperty("paprDb").GetDouble().Should().BeApproximately(6.25, 0.1);
        (Air.PayloadOf(reply), reply.GetProperty("startSample").GetInt32()).Should().Be(("0123456789", 300));
        decoded.Error.Should().MatchRegex(warning.Length > 0 ? $"^warning: .*{warning}" : "^$");
    }

    [Test]
    public void The_other_shared_inputs_are_explained()
    {
        string Input(string name) => Needs.Shared($"inputs/{name}");

        Refusal(Input("one-real-channel.csv"), AnyRate).Should().Contain("there is no Q");
        Nbiot.Run("inspect", Input("singles-as-doubles.sigmf-meta")).Output.Should().Contain("Try --force-format cf32_le");
        JsonElement.Parse(Nbiot.Run("inspect", Input("recorder.sdriq"), "--json").Output).GetProperty("levelDbfs").GetDouble()
            .Should().BeApproximately(-14.2, 0.05);
        Nbiot.Run("inspect", Input("units-line.csv"), "--sample-rate", "240000").Output.Should().Contain("I in column 2 'I', Q in column 3 'Q'");
        Nbiot.Run("decode", Input("one-tone-38khz-off.cf32"), "--sample-rate", "240000", "--signal", Input("one-tone.json")).Error
            .Should().MatchRegex(@"--carrier-offset-hz (379[89]|380[01])\d\s");
    }

    [TestCase("inline.dat")]
    [TestCase("detached.dat")]
    [TestCase("detached.dat.hdr")]
    [TestCase("shorts.dat")]
    [TestCase("compressed.npz")]
    [TestCase("half.npz")]
    [TestCase("nested.mat")]
    [TestCase("nested-7.3.mat")]
    public void A_real_program_s_file_gives_its_samples_and_rate(string name)
    {
        using var capture = Open(Recorded(name));

        Read(Recorded(name)).Should().ContainSingle().Which.Should().Equal(Ramp);
        capture.SampleRateHz.Should().Be(240_000);
        capture.Warnings.Should().BeEmpty();
    }

    [Test]
    public void Columns_of_a_version_7_3_matrix_are_antennas() =>
        Read(Recorded("antennas-7.3.mat")).SelectMany(antenna => antenna).Should().Equal([.. Ramp, .. Ramp.Select(sample => -sample)]);

    [Test]
    public void Gnu_radio_s_tags_give_the_frequency_and_the_lost_samples()
    {
        using var folder = new TempFolder();
        using var capture = Open(Recorded("overflow.dat"));
        using var cut = Open(folder.Put("cut.dat", File.ReadAllBytes(Recorded("inline.dat"))[..^3]));

        (capture.Contents.CentreFrequencyHz, capture.Contents.Gaps.Single()).Should().Be((832e6, new SampleGap(50, 7)));
        cut.All().Should().Equal(Ramp[..^1]);
        cut.Warnings.Should().ContainMatch("*cut short*");
    }

    [TestCase("Sample rate: 240,000 Hz", 240e3)]
    [TestCase("Sampling Frequency (MHz);1,92", 1.92e6)]
    [TestCase("# fc=832e6, samp_rate=1.92e6, gain=20", 1.92e6)]
    [TestCase("SampleRate,1.920 MSa/s", 1.92e6)]
    [TestCase("Sample rate: 1 920 000", 1.92e6)]
    [TestCase("fs_kHz = 240", 240e3)]
    [TestCase("Sample rate,240,kHz", 240e3)]
    [TestCase("Sample interval: 4.16667 us", 240e3)]
    [TestCase("rate: 0.33\nfs: 240000", 240e3)]
    [TestCase("Sample rate: 240,000 kHz", null)]
    [TestCase("fs: 240000\nSample rate: 1 MHz", null)]
    public void A_rate_is_read_under_its_many_names_or_not_at_all(string header, double? rateHz)
    {
        using var folder = new TempFolder();

        using var capture = Open(folder.Write("a.log", header + "\nI,Q\n0.5,1\n"), new CaptureOptions { ForcedSampleRateHz = 1e6 });

        (capture.Contents.SampleRateHz, capture.Contents.RateDoubt is null).Should().Be((rateHz, rateHz is not null));
    }

    [Test]
    public void Twelve_bit_data_is_not_accused_in_any_type([Values(3, 40, 600)] float peak, [Values(1, 16, 1 / 2047f)] float gain)
    {
        using var folder = new TempFolder();
        var samples = new Air(240_000, 0.008).With(Air.ThreeTones + ", rnti: 1", 300).Samples;
        float scale = peak * 3 / samples.Max(sample => MathF.Sqrt(sample.Power));
        float[] values = [.. samples.SelectMany(sample => (float[])[sample.I, sample.Q]).Select(value => MathF.Round(value * scale) * gain)];
        foreach (string name in gain < 1 ? (string[])["cf32_le", "cf64_le"] : ["cf32_le", "cf64_be", "ci16_le", "ci16_be", "cu16_le", "ci32_le"])
        {
            var number = SampleType.Find(name)!.Number;
            var bytes = new byte[values.Length * number.Bytes];
            number.Encode(Array.ConvertAll(values, value => value + number.Zero), bytes);

            using var capture = Open(folder.SigMf(Meta(datatype: name), bytes), AnyRate);
            using var bare = Open(folder.Put("bare.bin", bytes), AnyRate with { Format = name });

            capture.Warnings.Concat(bare.Warnings).Should().BeEmpty(name);
        }
    }

    [Test]
    public void Metadata_only_is_ignored_beside_a_dataset()
    {
        using var folder = new TempFolder();
        string metadata = Meta(", \"core:metadata_only\": true");

        Refusal(folder.Write("x.sigmf-meta", metadata), AnyRate).Should().Contain("without its samples");
        Read(folder.SigMf(metadata, Bytes(Ramp)), AnyRate).Single().Should().Equal(Ramp);
    }

    [Test]
    public void Full_clipping_is_a_plain_percentage()
    {
        using var folder = new TempFolder();
        short[] rails = [.. new Air(240_000, 0.01).Samples.Select(sample => sample.I > 0 ? short.MaxValue : short.MinValue)];

        Nbiot.Run("inspect", folder.Put("a.sc16", Bytes(rails)), "--sample-rate", "240000").Output.Should().Contain("(100 %)");
    }
}
