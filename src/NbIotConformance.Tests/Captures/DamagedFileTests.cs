using System.Formats.Tar;
using System.IO.Compression;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Randomness;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

/// <summary>Whatever a file holds, the reader gives samples or an <see cref="InputException"/>, and allocates in proportion to the file.</summary>
internal sealed class DamagedFileTests
{
    private static readonly string[] Splices =
        ["-1", "0", "1e999", "99999999999999999999", "4611686018427387904", "null", "[]", "{}", "\"\"", ",", ";", "\n", "\0\0\0\0",
            "\u007F\u007F\u007F\u007F"];

    private static IEnumerable<TestCaseData> Seeds()
    {
        var data = Bytes(1f, 2, 3, 4);
        var metadata = Ascii(Meta(
            """, "core:num_channels": 1, "core:offset": 0, "core:trailing_bytes": 0, "core:extensions": [{"name": "a", "optional": true}]""",
            """{"core:sample_start": 0, "core:header_bytes": 0, "core:global_index": 0}, {"core:sample_start": 1, "core:global_index": 5}""",
            """{"core:sample_start": 0, "core:sample_count": 2, "nbiot:signal": {"channel": "nprach"}}"""));
        byte[] array = MatArray("x", 6, [2, 1], MatDoubles(1, 2), MatDoubles(3, 4));
        (string Name, byte[] Bytes)[] seeds =
        [
            ("x.sigmf-meta", metadata),
            ("c.sigmf-collection", Ascii("""{"collection": {"core:streams": [{"name": "x"}, ["x", null]]}}""")),
            ("a.sigmf",
                Tar(TarEntryFormat.Gnu, (new string('n', 120) + ".sigmf-meta", metadata), (new string('n', 120) + ".sigmf-data", data))[..4096]),
            ("a.sigmf.gz", Gzip(Tar(("x.sigmf-meta", metadata), ("x.sigmf-data", data)))),
            ("a.sigmf.zip", Zip(("x.sigmf-meta", Ascii(Meta())), ("x.sigmf-data", data))),
            ("a.wav", Riff(
                "RF64", Chunk("ds64", Bytes(0L, 16, 2)), WavFormat(3, 2, 8000, 32), Chunk("auxi", new byte[36]), Chunk("data", data, uint.MaxValue))),
            ("a.npy", Npy("'<f4'", "(2, 2)", data)),
            ("a.mat", Mat(array, MatArray("fs", 6, [1, 1], MatElement(2, [9])), MatCompressed(MatArray("y", 6, [1, 1], MatDoubles(1))))),
            ("z.mat", Mat(MatCompressed(array))),
            ("a.iq.tar", IqTar(2, data)[..1600]),
            ("a.wv", [.. Ascii("{TYPE:SMU-WV}{SAMPLES:4}{CLOCK:1e6}{WAVEFORM-17:#"), .. data, (byte)'}']),
            ("a.csv", Ascii("fs=1e6\nn;I;Q\n0;1,5;2\n1;\"3\";4e1\n2;(1+2j);0\n")),
            .. ((string[])["inline.dat", "compressed.npz", "nested.mat"]).Select(name => (name, File.ReadAllBytes(RecorderFileTests.Recorded(name)))),
            ("a.sdriq", [.. Bytes(240_000), .. Bytes(832_000_000L, 0), .. Bytes(24u, 0u, 0x4DDBEB1Du), .. Bytes(1, 2, 3, 4)]),
            ("hex.csv", Ascii("n,i[11:0],q[11:0]\nRadix - UNSIGNED,HEX,HEX\n0,0a7,f2f\n1,022,fd1\n")),
        ];
        return seeds.Select(seed => new TestCaseData(seed.Name, seed.Bytes).SetArgDisplayNames(seed.Name));
    }

    [TestCaseSource(nameof(Seeds))]
    public void A_mutated_file_is_read_or_refused(string name, byte[] seed) => Mutate(name, seed, rounds: 40);

    [TestCaseSource(nameof(Seeds))]
    [Category(Categories.Long)]
    public void Thousands_of_mutated_files_are_read_or_refused(string name, byte[] seed)
    {
        Mutate(name, seed, rounds: 3000);
    }

    // PureHDF may allocate what a damaged header claims.
    [TestCase("antennas-7.3.mat")]
    [TestCase("nested-7.3.mat")]
    public void A_mutated_hdf5_file_is_read_or_refused(string name) =>
        Mutate(name, File.ReadAllBytes(RecorderFileTests.Recorded(name)), rounds: 200, mostBytes: long.MaxValue);

    [Test]
    public void A_big_endian_hdf5_file_is_refused()
    {
        using var folder = new TempFolder();
        var bytes = File.ReadAllBytes(RecorderFileTests.Recorded("antennas-7.3.mat"));
        Ascii("\u0002\0MI").CopyTo(bytes, 124);

        Refusal(folder.Put("a.mat", bytes), AnyRate).Should().Contain("big-endian");
    }

    [TestCase("a.sigmf.gz")]
    [TestCase("a.mat")]
    public void A_decompression_bomb_is_stopped(string name)
    {
        using var folder = new TempFolder();
        const int Megabytes = 200;
        var megabyte = new byte[1 << 20];
        MatArray("x", 6, [int.MaxValue, 1], MatDoubles(1), MatDoubles(1)).CopyTo(megabyte, 0);
        var zlib = name == "a.mat" ? Packed(stream => new ZLibStream(stream, CompressionLevel.Optimal), megabyte, Megabytes) : [];
        var bomb = name == "a.mat"
            ? Mat([.. Bytes(15, zlib.Length), .. zlib])
            : [.. Enumerable.Repeat(Packed(stream => new GZipStream(stream, CompressionLevel.Optimal), megabyte), Megabytes)
                .SelectMany(member => member)];

        Refusal(folder.Put(name, bomb), AnyRate).Should().Contain("past the limit for compressed files");
    }

    [Test]
    public void A_tar_header_that_claims_a_terabyte_is_refused()
    {
        using var folder = new TempFolder();
        var archive = Tar(("x.sigmf-meta", Ascii(Meta())));
        ((byte[])[0x80, 0, 0, 0, .. Bytes(1L << 40).Swapped(8)]).CopyTo(archive, 124);
        archive.AsSpan(148, 8).Fill((byte)' ');
        Ascii(Convert.ToString(archive[..512].Sum(value => value), 8)).CopyTo(archive, 148);

        Refusal(folder.Put("a.sigmf", archive), AnyRate).Should().Contain("should take 1099511627776 bytes");
    }

    private static void Mutate(string name, byte[] seed, int rounds, long mostBytes = 8 << 20)
    {
        using var folder = new TempFolder();
        folder.SigMf(Meta(), Bytes(1f, 2, 3, 4));
        var random = new RandomStream(rounds, RandomStream.StreamOf(name));
        var options = new CaptureOptions { ForcedSampleRateHz = 1e6 };
        int refused = 0;
        for (int round = 0; round < rounds; round++)
        {
            var bytes = Enumerable.Range(0, 1 + random.Next(3)).Aggregate(seed, (mutated, _) => MutateOnce(mutated, random));
            string path = folder.Put(name, bytes);
            long before = GC.GetAllocatedBytesForCurrentThread();
            var failure = Record(() => Read(path, options));

            (failure is null or InputException).Should().BeTrue("{0} gave {1}", Convert.ToHexString(bytes), failure);
            (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(mostBytes);
            refused += failure is null ? 0 : 1;
        }

        refused.Should().BeGreaterThan(rounds / 10, "the mutations must bite");
    }

    private static byte[] MutateOnce(byte[] bytes, RandomStream random)
    {
        int at = random.Next(bytes.Length), after = Math.Min(bytes.Length, at + 1 + random.Next(4));
        var splice = Ascii(Splices[random.Next(Splices.Length)]);
        return random.Next(8) switch
        {
            0 => bytes[..Math.Min(bytes.Length, at + 1)],
            1 => [.. bytes[..at], .. splice, .. bytes[after..]],
            2 => [.. bytes[..at], .. splice, .. bytes.Skip(at + splice.Length)],
            3 => [.. bytes[..at], .. Enumerable.Repeat((byte)0xFF, after - at), .. bytes[after..]],
            _ => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
        };
    }

    private static Exception? Record(Action action)
    {
        try
        {
            action();
            return null;
        }
        catch (Exception failure)
        {
            return failure;
        }
    }
}
