using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Suites;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

/// <summary>Files as other programs wrote them, against the values that their publishers give.</summary>
internal sealed class PublicFileTests
{
    [TestCase("rs-waveform/dummy.iq.tar", 10e3, 2, 0, 0.2, 0.4)]
    [TestCase("rs-waveform/dummy.iq.tar", 10e3, 2, 1, 0.6, 0.8)]
    [TestCase("rs-waveform/dummy.wv", 100e6, 2, 0, 6554 / 32768.0, 13107 / 32768.0)]
    [TestCase("rs-waveform/dummy.wv", 100e6, 2, 1, 19661 / 32768.0, 26214 / 32768.0)]
    [TestCase("rs-daiex/FromFSW_1ch_WithPreview.iq.tar", 32e6, 1001, 0, -1.9954496e-05, -5.2645905e-06)]
    [TestCase("rs-daiex/FG_Sine_0.35MHz.wv", 35e6, 100, 0, 0, 0)]
    [TestCase("rs-daiex/FG_Sine_0.35MHz.wv", 35e6, 100, 1, 2057 / 32768.0, 2057 / 32768.0)]
    [TestCase("rs-daiex/FG_Sine_0.35MHz.wv", 35e6, 100, 2, 4107 / 32768.0, 4107 / 32768.0)]
    [TestCase("scipy/test-44100Hz-2ch-32bit-float-le.wav", 44100, 441, 1, 0.050118685, 0.050118685)]
    [TestCase("scipy/test-48000Hz-2ch-64bit-float-le-wavex.wav", 48000, 480, 1, 0.046051223, 0.046051223)]
    [TestCase("scipy/test-8000Hz-le-2ch-1byteu.wav", 8000, 800, 0, (136 - 128) / 128.0, (136 - 128) / 128.0)]
    public void A_file_gives_its_rate_length_and_values(string name, double rateHz, int samples, int index, double i, double q)
    {
        using var capture = Open(PathOf(name));

        (capture.SampleRateHz, capture.Samples, capture.Antennas).Should().Be((rateHz, samples, 1));
        capture.Contents.Warnings.Should().BeEmpty();
        ((double)capture.All()[index].I).Should().BeApproximately(i, 1e-7 * Math.Abs(i));
        ((double)capture.All()[index].Q).Should().BeApproximately(q, 1e-7 * Math.Abs(q));
    }

    [TestCase("scipy/testcomplex_6.5.1_GLNX86.mat")]
    [TestCase("scipy/testcomplex_7.4_GLNX86.mat")]
    public void A_mat_file_gives_nine_eighth_turns(string name) => Read(PathOf(name), AnyRate).Single()
        .Select((sample, k) => (sample - Iq.FromTurns(k / 8.0)).Power).Should().HaveCount(9).And.OnlyContain(error => error < 1e-13);

    [Test]
    public void Real_sigmf_samples_are_read_with_a_warning()
    {
        using var capture = Open(PathOf("sigmf-rs/sample.sigmf-meta"), AnyRate);

        capture.All().Should().Equal(Enumerable.Range(0, 16).Select(value => new Iq(value, 0)));
        capture.Contents.Warnings.Should().ContainSingle().Which.Should().Contain("real");
    }

    [Test]
    public void Ragged_columns_with_decimal_commas_are_read()
    {
        using var capture = Open(PathOf("rs-daiex/RawArrayDecimalColonValueSemicolon.csv"), AnyRate);

        (capture.Antennas, capture.Samples, capture.All()[0].I, capture.All(2)[5].Q).Should().Be((3, 7, 1111.1111f, 666.66602f));
        capture.Contents.Warnings.Should().ContainSingle().Which.Should().Contain("Antenna 1 has no samples from line 6");
    }

    [TestCase("rs-daiex/MissingXML.iq.tar", "XML description")]
    [TestCase("scipy/test-8000Hz-le-1ch-1byte-ulaw.wav", "not an IQ recording")]
    [TestCase("scipy/testhdf5_7.4_GLNX86.mat", "real and does not come in pairs")]
    [TestCase("scipy/testcomplex_7.4_GLNX86.mat", "--sample-rate")]
    [TestCase("sigmf-rs/sample.sigmf-meta", "--sample-rate")]
    [TestCase("sigmf-rs/extensions.sigmf-meta", "extension 'capture_details'")]
    [TestCase("sigmf-rs/minimal.sigmf-meta", "data file*missing")]
    public void A_file_is_refused_with_its_cause(string name, string cause)
    {
        var outcome = Nbiot.Run("inspect", PathOf(name));

        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Match($"*{Path.GetFileName(name)}*{cause}*");
    }

    [TestCase("collection", 32000)]
    [TestCase("realistic_recording", 32000)]
    [TestCase("scoped_extension_keys", 32000)]
    [TestCase("minimal", null)]
    public void Metadata_is_understood_once_it_has_samples(string name, double? rateHz)
    {
        using var folder = new TempFolder();
        string path = folder.SigMf(File.ReadAllText(PathOf($"sigmf-rs/{name}.sigmf-meta")), new byte[160]);

        using var capture = Open(path, new CaptureOptions { ForcedSampleRateHz = 1 });

        (capture.Contents.SampleRateHz, capture.Samples).Should().Be((rateHz, 20));
    }

    private static string PathOf(string name) => Needs.Shared("captures/formats/" + name);
}
