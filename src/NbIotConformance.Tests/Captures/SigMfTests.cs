using System.Formats.Tar;
using System.Security.Cryptography;
using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Suites;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

internal sealed class SigMfTests
{
    private static readonly Iq[] Two = [new(1, 2), new(3, 4)];

    private static IEnumerable<TestCaseData> Datatypes()
    {
        (string Name, byte[] Bytes)[] types =
        [
            ("f32", Bytes(0.5f, -0.25f)), ("f64", Bytes(0.5, -0.25)), ("i32", Bytes(1 << 30, -1 << 29)), ("i16", Bytes<short>(16384, -8192)),
            ("u32", Bytes(3u << 30, 3u << 29)), ("u16", Bytes<ushort>(49152, 24576)),
        ];
        return types.SelectMany(
            type => (TestCaseData[])[new(type.Name + "_le", type.Bytes), new(type.Name + "_be", type.Bytes.Swapped(type.Bytes.Length / 2))])
            .Append(new("i8", Bytes<sbyte>(64, -32))).Append(new("u8", new byte[] { 192, 96 }));
    }

    [TestCaseSource(nameof(Datatypes))]
    [Category(Categories.Simd)]
    public void Every_datatype_is_read_at_full_scale_1(string type, byte[] data)
    {
        using var folder = new TempFolder();

        Read(folder.SigMf(Meta(datatype: "c" + type), data), AnyRate).Single().Should().Equal(new Iq(0.5f, -0.25f));
        Read(folder.SigMf(Meta(datatype: "r" + type), data), AnyRate).Single().Should().Equal(new Iq(0.5f, 0), new Iq(-0.25f, 0));
    }

    [Test]
    public void Channels_alternate_at_each_time_step()
    {
        using var folder = new TempFolder();
        var samples = Enumerable.Range(0, 3 * 20_000).Select(n => new Iq(n, -n)).ToArray();

        var antennas = Read(folder.SigMf(Meta(", \"core:num_channels\": 3"), Bytes(samples)), AnyRate);

        antennas.Select((antenna, a) => antenna.SequenceEqual(samples.Where((_, n) => n % 3 == a))).Should().Equal(true, true, true);
    }

    [Test]
    public void Headers_and_trailers_of_a_foreign_file_are_skipped()
    {
        using var folder = new TempFolder();
        folder.Put("raw.dat", [9, 9, 9, .. Bytes(Two), 9, 9, 9, 9, 9, .. Bytes(5f, 6f), 9]);
        string captures = """
            {"core:sample_start": 0, "core:header_bytes": 3}, {"core:sample_start": 2, "core:header_bytes": 5},
            {"core:sample_start": 99, "core:header_bytes": 7}
            """;

        Read(folder.Write("x.sigmf-meta", Meta(""", "core:dataset": "raw.dat", "core:trailing_bytes": 1""", captures)), AnyRate).Single()
            .Should().Equal([.. Two, new(5, 6)]);
    }

    [Test]
    public void Lost_samples_and_retuning_are_reported()
    {
        using var folder = new TempFolder();
        string captures = """
            {"core:sample_start": 0, "core:global_index": 100, "core:frequency": 8e8}, {"core:sample_start": 4, "core:global_index": 104},
            {"core:sample_start": 6, "core:global_index": 136, "core:frequency": 9e8}, {"core:sample_start": 50, "core:global_index": 999}
            """;

        using var capture = Open(folder.SigMf(Meta(captures: captures), new byte[80]), AnyRate);

        capture.Contents.Gaps.Should().Equal(new SampleGap(6, 30));
        capture.Contents.Warnings.Should()
            .SatisfyRespectively(text => text.Should().Match("Lost*30*sample 6*"), text => text.Should().Contain("retuned at sample 6"));
    }

    [TestCase(1000, 1001)]
    [TestCase(0, 1)]
    public void Indices_may_count_from_the_offset_or_from_the_file(int firstSegment, int annotated)
    {
        using var folder = new TempFolder();
        string metadata =
            Meta(", \"core:offset\": 1000", $$"""{"core:sample_start": {{firstSegment}}}""", $$"""{"core:sample_start": {{annotated}}}""");

        using var capture = Open(folder.SigMf(metadata, Bytes(Two)), AnyRate);

        capture.Contents.Annotations.Single().StartSample.Should().Be(1);
    }

    [Test]
    public void A_recording_opens_by_either_file_or_neither_extension_and_in_utf16()
    {
        using var folder = new TempFolder();
        string hash = Convert.ToHexString(SHA512.HashData(Bytes(Two)));
        string path = folder.SigMf("", Bytes(Two));
        File.WriteAllText(path, Meta($$""", "core:sha512": "{{hash}}", "core:extensions": {"antenna": "optional"}"""), Encoding.Unicode);

        ((string[])[path, folder.PathOf("x.sigmf-data"), folder.PathOf("x")])
            .Should().AllSatisfy(name => Read(name, AnyRate).Single().Should().Equal(Two));
    }

    [Test]
    public void Archives_are_read_in_every_packing()
    {
        using var folder = new TempFolder();
        string inside = $"{new string('d', 90)}/{new string('n', 60)}";
        (string, byte[])[] members = [("._x.sigmf-meta", [0]), (inside + ".sigmf-meta", Ascii(Meta())), (inside + ".sigmf-data", Bytes(Two))];
        string[] archives =
        [
            folder.Put("ustar.sigmf", Tar(members)), folder.Put("pax.sigmf", Tar(TarEntryFormat.Pax, members)),
            folder.Put("gnu.sigmf", Tar(TarEntryFormat.Gnu, members)),
            folder.Put("a.sigmf.gz", Gzip(Tar(members))), folder.Put("a.sigmf.zip", Zip(members)),
        ];

        archives.Should().AllSatisfy(path => Read(path, AnyRate).Single().Should().Equal(Two));
        Refusal(folder.Put("a.sigmf.xz", [0xFD, .. Ascii("7zXZ")])).Should().Contain("xz --decompress");
    }

    [Test]
    public void One_of_several_recordings_is_chosen_by_name()
    {
        using var folder = new TempFolder();
        string path = folder.Put("x.sigmf",
            Tar(("a.sigmf-meta", Ascii(Meta())), ("a.sigmf-data", new byte[8]), ("d/b.sigmf-meta", Ascii(Meta())), ("d/b.sigmf-data", Bytes(Two))));

        Refusal(path, AnyRate).Should().Contain("--member: 'a' or 'd/b'");
        Read(path, AnyRate with { Member = "b" }).Single().Should().Equal(Two);
    }

    [Test]
    public void A_collection_gives_one_antenna_for_each_recording()
    {
        using var folder = new TempFolder();
        string hash = Convert.ToHexStringLower(SHA512.HashData(Ascii(Meta())));
        string collection = $$$"""{"collection": {"core:streams": [{"name": "a", "hash": "{{{hash}}}"}, ["b", "{{{hash}}}"]]}}""";
        folder.SigMf(Meta(), Bytes(Two), "a");
        folder.SigMf(Meta(), new byte[16], "b");
        var archive = Tar(
            ("c.sigmf-collection", Ascii(collection)), ("a/a.sigmf-meta", Ascii(Meta())), ("a/a.sigmf-data", Bytes(Two)),
            ("b.sigmf-meta", Ascii(Meta())), ("b.sigmf-data", new byte[16]));

        foreach (string path in (string[])[folder.Write("c.sigmf-collection", collection), folder.Put("c.sigmf", archive)])
        {
            Read(path, AnyRate).Should().BeEquivalentTo([Two, new Iq[2]], options => options.WithStrictOrdering());
        }

        folder.Write("b.sigmf-meta", Meta() + " ");
        Refusal(folder.PathOf("c.sigmf-collection"), AnyRate).Should().Contain("b.sigmf-meta: wrong checksum");
    }

    [TestCase(", \"core:num_channels\": 3", "size of 16 bytes does not fit 3-channel cf32_le")]
    [TestCase(", \"core:num_channels\": 1e12", "1000000000000 channels")]
    [TestCase(", \"core:num_channels\": 1.5", "global.core:num_channels is '1.5'")]
    [TestCase(", \"core:sample_rate\": \"fast\"", "core:sample_rate is*a number")]
    [TestCase(", \"core:sample_rate\": 0", "sample rate is 0 Hz")]
    [TestCase(", \"core:sample_rate\": 2e6", "--sample-rate 1000000 contradicts*2000000")]
    [TestCase(", \"core:sha512\": \"abc\"", "128 hexadecimal digits")]
    [TestCase(", \"core:trailing_bytes\": 1000000000000", "core:trailing_bytes should take")]
    [TestCase(", \"core:trailing_bytes\": 16", "no samples")]
    [TestCase(", \"core:version\": \"1\"", "not valid JSON")]
    [TestCase(", \"core:author\": \"\\ud800\"", "not valid JSON")]
    [TestCase(", \"core:extensions\": {\"secret\": \"1.0\"}", "extension 'secret'")]
    [TestCase(", \"core:dataset\": \"../x.dat\"", "cannot reach outside its folder")]
    [TestCase(", \"core:dataset\": \"/x.dat\"", "cannot reach outside its folder")]
    [TestCase(", \"core:dataset\": \"..\\\\x.dat\"", "cannot reach outside its folder")]
    [TestCase(", \"core:dataset\": \"absent.dat\"", "there is none")]
    public void Wrong_metadata_is_refused_with_its_cause(string global, string cause)
    {
        using var folder = new TempFolder();

        Refusal(folder.SigMf(Meta(global), Bytes(Two)), AnyRate).Should().Match($"*x.sigmf-*{cause}*");
    }

    [Test]
    public void A_wrong_checksum_stops_every_command()
    {
        using var folder = new TempFolder();
        string path = new Air(240_000, 0.05).Save(folder);
        File.WriteAllBytes(folder.PathOf("air.sigmf-data"), new byte[96_000]);
        string signal = folder.Write("s.yaml", $"{{{Air.Ack}, rnti: 1}}");

        Outcome[] outcomes = [Nbiot.Run("inspect", path), Nbiot.Run("decode", path, "--signal", signal), Nbiot.Run("list", path)];

        outcomes.Should().OnlyContain(outcome => outcome.ExitCode == 2 && outcome.Error.Contains("wrong checksum") && outcome.Output == "");
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void Neither_a_link_nor_a_member_reaches_outside_the_folder()
    {
        using TempFolder folder = new(), outside = new();
        File.CreateSymbolicLink(folder.PathOf("link.dat"), outside.Put("other.dat", Bytes(Two)));

        Refusal(folder.Write("x.sigmf-meta", Meta(", \"core:dataset\": \"link.dat\"")), AnyRate).Should().Contain("leads outside");
        Refusal(folder.Put("x.sigmf", Tar(("../x.sigmf-meta", Ascii(Meta())), ("../x.sigmf-data", Bytes(Two)))), AnyRate)
            .Should().Contain("reaches outside");
        Refusal(folder.Put("x.sigmf.zip", Zip(("../x.sigmf-meta", Ascii(Meta())))), AnyRate).Should().Contain("reaches outside");
        Refusal(folder.Put("y.sigmf", Tar(("x.sigmf-meta", Ascii(Meta())))), AnyRate).Should().Contain("no plain file 'x.sigmf-data'");
    }
}
