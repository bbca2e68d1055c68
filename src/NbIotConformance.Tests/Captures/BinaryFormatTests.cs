using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Suites;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

internal sealed class BinaryFormatTests
{
    private static readonly Iq[] Three = [new(0.5f, -0.25f), new(0.125f, 0), new(-1, 0.75f)];
    private static readonly short[] Shorts = [16384, -8192, 4096, 0, -32768, 24576];
    private static readonly float[] Planar = [0.5f, 0.125f, -1, -0.25f, 0, 0.75f];
    private static readonly byte[] Stereo = WavFormat(1, 2, 1_000_000, 16);

    private static IEnumerable<TestCaseData> SameSamples()
    {
        byte[] real = MatDoubles(0.5, 0.125, -1), imaginary = MatDoubles(-0.25, 0, 0.75),
        rate = MatArray("Fs", 6, [1, 1], MatElement(5, Bytes(1_000_000)));
        byte[] bigEndian =
            [.. Ascii("RIFX0000WAVEfmt "), 0, 0, 0, 16, 0, 1, 0, 2, .. Bytes(1_000_000, 0).Swapped(4), 0, 4, 0, 16, .. Ascii("data"), 0, 0, 0, 12];
        (string Name, byte[] Bytes, string? Format)[] files =
        [
            ("a.cf32", Bytes(Three), null),
            ("A.SC16", Bytes(Shorts), null),
            ("a.cs8", Bytes<sbyte>(64, -32, 16, 0, -128, 96), null),
            ("a.wiq", Bytes(Shorts).Swapped(2), null),
            ("a.bin", Bytes(Shorts).Swapped(2), "CI16_BE"),
            ("misnamed.cf32", Bytes(Shorts), "sc16"),
            ("a.iqw", Bytes(Planar), "cf32_planar"),
            ("lone.sigmf-data", Bytes(Three), "cf32"),
            ("chunks.wav", Riff("RIFF", Chunk("odd ", [1]), Stereo, Chunk("data", Bytes(Shorts)), Chunk("LIST", [1, 2, 3])), null),
            ("wav-in-disguise.sc16", Riff("RIFF", Stereo, Chunk("data", Bytes(Shorts))), "sc16"),
            ("24.wav", Riff("RIFF", WavFormat(1, 2, 1_000_000, 24), Chunk("data", [.. Shorts.SelectMany(value => Bytes(value).Prepend((byte)0))])),
                null),
            ("rf64.wav", Riff("RF64", Chunk("ds64", Bytes(0L, 12, 3)), Stereo, Chunk("data", Bytes(Shorts), uint.MaxValue), Chunk("LIST", [1, 2])),
                null),
            ("rifx.wav", [.. bigEndian, .. Bytes(Shorts).Swapped(2)], null),
            ("c8.npy", Npy("'<c8'", "(3,)", Bytes(Three)), null),
            ("c16.npy", Npy("'>c16'", "(1, 3)", Bytes(0.5, -0.25, 0.125, 0, -1, 0.75).Swapped(8)), null),
            ("columns.npy", Npy("'<i2'", "(3, 2)", Bytes(Shorts)), null),
            ("rows.npy", Npy("'<f4'", "(2, 3)", Bytes(Planar)), null),
            ("fortran.npy", Npy("'<f4'", "(3, 2)", Bytes(Planar), fortranOrder: true), null),
            ("record.npy", Npy("[('re', '<i2'), ('im', '<i2')]", "(3,)", Bytes(Shorts)), null),
            ("flat.npy", Npy("'<i2'", "(6,)", Bytes(Shorts)), "ci16_le"),
            ("complex.mat", Mat(MatArray("t", 6, [1, 3], real), MatCompressed(MatArray("x", 6, [1, 3], real, imaginary)), MatCompressed(rate)), null),
            ("pair.mat", Mat(MatArray("Q", 6, [3, 1], imaginary), MatArray("I", 6, [3, 1], real), MatArray("XDelta", 6, [1, 1], MatDoubles(1e-6))),
                null),
            ("int16.mat", Mat(MatArray("x", 10, [2, 3], MatElement(3, Bytes(Shorts)))), null),
            ("a.iq.tar", IqTar(3, Bytes(Shorts), "<Format>complex</Format><DataType>int16</DataType><ScalingFactor>3.0517578125e-5</ScalingFactor>"),
                null),
            ("a.wv", [.. Ascii("{TYPE: SMU-WV,0}{EMPTYTAG-4:#}}{}{CLOCK:1e6}{WAVEFORM-13: #"), .. Bytes(Shorts), .. Ascii("}\n")], null),
        ];
        return files.Select(file => new TestCaseData(file.Name, file.Bytes, file.Format).SetArgDisplayNames(file.Name));
    }

    private static IEnumerable<TestCaseData> Refused()
    {
        byte[] vector = MatDoubles(1, 2, 3);
        (string Name, byte[] Bytes, string Cause)[] files =
        [
            ("empty.cf32", [], "empty"),
            ("short.cf32", new byte[7], "size of 7 bytes does not fit cf32_le*--format"),
            ("nan.cf32", Bytes(0f, 0, 1, float.NaN), "sample 1 is NaN"),
            ("huge.cf32", Bytes(0f, 1e30f), "sample 0 is too large"),
            ("a.dat", new byte[16], "--format"),
            ("a.wfm", new byte[16], "encrypted"),
            ("a.iqw", new byte[16], "cf32_planar"),
            ("lone.sigmf-data", new byte[16], "metadata*missing"),
            ("raw.wav", new byte[64], "not a WAV file"),
            ("alaw.wav", Riff("RIFF", WavFormat(6, 2, 8000, 8), Chunk("data", new byte[4])), "WAV format 6"),
            ("no-data.wav", Riff("RIFF", Stereo), "no data chunk"),
            ("no-fmt.wav", Riff("RIFF", Chunk("data", new byte[4])), "no fmt chunk"),
            ("pickle.npy", Npy("'|O'", "(3,)", new byte[24]), "pickles"),
            ("flat.npy", Npy("'<f4'", "(6,)", new byte[24]), "--format cf32_le*--format rf32_le"),
            ("cube.npy", Npy("'<c8'", "(2, 2, 2)", new byte[64]), "more than two dimensions"),
            ("terabyte.npy", Npy("'<c8'", "(137438953472,)", new byte[64]), "1099511627776 bytes, but the data takes 64"),
            ("octave.mat", Ascii("# Created by Octave".PadRight(200)), "'-v7'"),
            ("real.mat", Mat(MatArray("x", 6, [3, 1], vector)), "real and does not come in pairs"),
            ("two.mat", Mat(MatArray("a", 6, [3, 1], vector, vector), MatArray("b", 6, [3, 1], vector, vector)), "--member: 'a' or 'b'"),
            ("struct.mat", Mat(MatArray("s", 2, [1, 1], MatElement(5, Bytes(8)), MatElement(1, []), [])), "no numeric array"),
            ("long.mat", Mat(MatArray("x", 6, [int.MaxValue, 64], vector, vector)), "but the data takes 24"),
            ("terabyte.iq.tar", IqTar(1L << 37, new byte[16]), "1099511627776 bytes"),
            ("outside.iq.tar", IqTar(2, new byte[16], "<DataFilename>../d.bin</DataFilename>"), "cannot reach outside"),
            ("entity.iq.tar", Tar(("d.xml", Ascii("<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>"))), "not valid XML"),
            ("deep.iq.tar", IqTar(2, new byte[16], string.Concat(Enumerable.Repeat("<a>", 100_000))), "nests deeper"),
            ("terabyte.wv", Ascii("{TYPE:SMU-WV}{WAVEFORM-1099511627777:#abcd}"), "1099511627776 bytes"),
            ("secret.wv", Ascii("{TYPE:SMU-WV}{WWAVEFORM-5:#abcd}"), "encrypted"),
            ("miscounted.wv", Ascii("{TYPE:SMU-WV}{SAMPLES:2}{WAVEFORM-5:#abcd}"), "SAMPLES states 2"),
            ("wide.sigmf-meta", Ascii("[" + string.Concat(Enumerable.Repeat("{},", 400_000)) + "]"), "more values than the limit"),
            ("deep.sigmf-meta", Ascii(new string('[', 100_000)), "depth"),
        ];
        return files.Select(file => new TestCaseData(file.Name, file.Bytes, file.Cause).SetArgDisplayNames(file.Name));
    }

    [TestCaseSource(nameof(SameSamples))]
    public void Every_layout_gives_the_same_samples(string name, byte[] bytes, string? format)
    {
        using var folder = new TempFolder();

        using var capture = Open(folder.Put(name, bytes), AnyRate with { Format = format });

        capture.All().Should().Equal(Three);
        (capture.Antennas, capture.Contents.Warnings.Count).Should().Be((1, 0));
    }

    [TestCaseSource(nameof(Refused))]
    public void A_bad_file_is_refused_with_its_own_cause(string name, byte[] bytes, string cause)
    {
        using var folder = new TempFolder();

        Refusal(folder.Put(name, bytes), AnyRate).Should().Match($"*{name}*{cause}*");
    }

    [TestCase(0u)]
    [TestCase(4u)]
    [TestCase(4000u)]
    [TestCase(uint.MaxValue)]
    public void A_wav_with_a_wrong_length_is_read_whole_with_a_warning(uint statedBytes)
    {
        using var folder = new TempFolder();

        using var capture = Open(folder.Put("a.wav", Riff("RIFF", Stereo, Chunk("data", [.. Bytes(Shorts), 1, 2], statedBytes))));

        capture.All().Should().Equal(Three);
        capture.Contents.Warnings.Should().ContainSingle().Which.Should().Contain("wrong length");
    }

    [Test]
    public void A_wav_gives_its_centre_frequency_from_a_chunk_or_its_name()
    {
        using var folder = new TempFolder();
        var data = Chunk("data", Bytes(Shorts));

        using var chunked = Open(folder.Put("a.wav", Riff("RIFF", Stereo, Chunk("auxi", [.. new byte[32], .. Bytes(832_000_000)]), data)));
        using var named = Open(folder.Put("baseband_847000000Hz_12-00-00.wav", Riff("RIFF", Stereo, data)));

        (chunked.Contents.CentreFrequencyHz, named.Contents.CentreFrequencyHz).Should().Be((832e6, 847e6));
    }

    [Test]
    public void An_rtl_sdr_file_is_centred_between_two_codes()
    {
        using var folder = new TempFolder();

        Read(folder.Put("a.cu8", [127, 128, 0, 255]), AnyRate).Single()
            .Should().Equal(new Iq(-0.5f / 128, 0.5f / 128), new Iq(-127.5f / 128, 127.5f / 128));
    }

    [Test]
    public void Antennas_come_from_columns_channels_or_files()
    {
        using var folder = new TempFolder();
        Iq[] interleaved = [.. Three.SelectMany(sample => (Iq[])[sample, -sample])], consecutive = [.. Three, .. Three.Select(sample => -sample)];
        const string Channels = "<Format>complex</Format><DataType>float32</DataType><NumberOfChannels>2</NumberOfChannels>";
        string[][] captures =
        [
            [folder.Put("a.cf32", Bytes(Three)), folder.Put("b.npy", Npy("'<c8'", "(3,)", Bytes(consecutive[3..])))],
            [folder.Put("rows.npy", Npy("'<c8'", "(2, 3)", Bytes(consecutive)))],
            [folder.Put("four.wav", Riff("RIFF", WavFormat(3, 4, 1_000_000, 32), Chunk("data", Bytes(interleaved))))],
            [folder.Put("instrument.iq.tar", IqTar(3, Bytes(interleaved), Channels))],
            [folder.Put("script.iq.tar", IqTar(3, Bytes(consecutive), "<Name>Python iq.tar Writer (iqdata.py)</Name>" + Channels))],
        ];

        foreach (string[] paths in captures)
        {
            using var capture = Capture.Open(paths, AnyRate);
            capture.All(0).Concat(capture.All(1)).Should().Equal(consecutive, paths[0]);
        }

        Read(folder.Put("both.cf32", Bytes(interleaved)), AnyRate with { Antennas = 2 }).SelectMany(antenna => antenna).Should().Equal(consecutive);
        FluentActions.Invoking(() => Capture.Open([folder.PathOf("a.cf32"), folder.PathOf("both.cf32")], AnyRate))
            .Should().Throw<InputException>().WithMessage("*6 samples*3*one length*");
    }

    [Test]
    public void Polar_samples_and_doubles_stored_as_integers_keep_their_values()
    {
        using var folder = new TempFolder();
        var polar = IqTar(1, Bytes(2f, MathF.PI / 2), "<Format>polar</Format><DataType>float32</DataType><ScalingFactor>3</ScalingFactor>");
        var narrow = Mat(MatArray("x", 6, [2, 1], MatElement(2, [200, 3]), MatElement(3, Bytes<short>(-300, 4))));

        (Read(folder.Put("a.iq.tar", polar)).Single().Single() - new Iq(0, 6)).Power.Should().BeLessThan(1e-12f);
        Read(folder.Put("a.mat", narrow), AnyRate).Single().Should().Equal(new Iq(200, -300), new Iq(3, 4));
    }

    [Test]
    public void An_option_may_repeat_the_metadata_but_not_contradict_it()
    {
        using var folder = new TempFolder();
        string path = folder.Put("a.wav", Riff("RIFF", Stereo, Chunk("data", Bytes(Shorts))));

        Read(path, new CaptureOptions { SampleRateHz = 1e6, Format = "sc16", Antennas = 1 }).Single().Should().Equal(Three);
        Refusal(path, new CaptureOptions { SampleRateHz = 2e6 }).Should().Match("*--sample-rate 2000000 contradicts*--force-sample-rate*");
        Refusal(path, new CaptureOptions { Format = "cf32" }).Should().Contain("--format cf32 contradicts");
        Refusal(path, new CaptureOptions { Format = "sc-16" }).Should().Contain("Did you mean 'sc16'");
        Refusal(path, new CaptureOptions { Antennas = 2 }).Should().Contain("--antennas 2 contradicts");
        Refusal(folder.Root).Should().Contain("folder");
        Refusal(folder.PathOf("absent.wav")).Should().Contain("no such file");
    }
}
