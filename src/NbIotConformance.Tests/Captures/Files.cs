using System.Formats.Tar;
using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Tests.Captures;

/// <summary>Makes capture files byte by byte, from the formats' descriptions and without the project's writers.</summary>
internal static class Files
{
    public static CaptureOptions AnyRate { get; } = new() { SampleRateHz = 1e6 };

    public static string Put(this TempFolder folder, string name, byte[] bytes)
    {
        File.WriteAllBytes(folder.PathOf(name), bytes);
        return folder.PathOf(name);
    }

    public static Capture Open(string path, CaptureOptions? options = null) => Capture.Open(path, options);

    /// <summary>Every antenna of a file.</summary>
    public static Iq[][] Read(string path, CaptureOptions? options = null)
    {
        using var capture = Open(path, options);
        return [.. Enumerable.Range(0, capture.Antennas).Select(antenna => capture.All(antenna))];
    }

    public static Iq[] All(this Capture capture, int antenna = 0)
    {
        var samples = new Iq[capture.Samples];
        capture.Read(antenna, 0, samples);
        return samples;
    }

    /// <summary>The message with which a file is refused.</summary>
    public static string Refusal(string path, CaptureOptions? options = null) =>
        FluentActions.Invoking(() => Read(path, options)).Should().Throw<InputException>().Which.Message;

    public static byte[] Bytes<T>(params T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static byte[] Swapped(this byte[] bytes, int width) => [.. bytes.Chunk(width).SelectMany(Enumerable.Reverse)];

    public static byte[] Ascii(string text) => Encoding.ASCII.GetBytes(text);

    public static string Meta(string global = "", string captures = "", string annotations = "", string datatype = "cf32_le") =>
        $$"""
        {"global": {"core:datatype": "{{datatype}}", "core:version": "1.2.5"{{global}}},
         "captures": [{{captures}}], "annotations": [{{annotations}}]}
        """;

    public static string SigMf(this TempFolder folder, string metadata, byte[] data, string name = "x")
    {
        folder.Put(name + ".sigmf-data", data);
        return folder.Write(name + ".sigmf-meta", metadata);
    }

    public static byte[] Chunk(string id, byte[] content, uint? statedBytes = null) =>
        [.. Ascii(id), .. Bytes(statedBytes ?? (uint)content.Length), .. content, .. new byte[content.Length % 2]];

    public static byte[] WavFormat(int tag, int channels, int rateHz, int bits) =>
        Chunk("fmt ", [.. Bytes((short)tag, (short)channels), .. Bytes(rateHz, rateHz * channels * bits / 8),
            .. Bytes((short)(channels * bits / 8), (short)bits)]);

    public static byte[] Riff(string id, params byte[][] chunks) => Chunk(id, [.. Ascii("WAVE"), .. chunks.SelectMany(chunk => chunk)]);

    public static byte[] Npy(string descr, string shape, byte[] data, bool fortranOrder = false)
    {
        var header = Ascii($"{{'descr': {descr}, 'fortran_order': {fortranOrder}, 'shape': {shape}, }}\n");
        return [0x93, .. Ascii("NUMPY"), 1, 0, .. Bytes((short)header.Length), .. header, .. data];
    }

    public static byte[] Mat(params byte[][] variables) =>
        [.. Ascii("MATLAB 5.0 MAT-file".PadRight(124)), 0, 1, .. Ascii("IM"), .. variables.SelectMany(bytes => bytes)];

    public static byte[] MatElement(int type, byte[] content) => content.Length is > 0 and <= 4
        ? [.. Bytes((short)type, (short)content.Length), .. content, .. new byte[4 - content.Length]]
        : [.. Bytes(type, content.Length), .. content, .. new byte[-content.Length & 7]];

    /// <summary>An array of a class (6 is double, 10 is int16) whose parts are elements; two parts make it complex.</summary>
    public static byte[] MatArray(string name, int arrayClass, int[] dimensions, params byte[][] parts) => MatElement(14, [
        .. MatElement(6, Bytes(arrayClass | (parts.Length == 2 ? 0x800 : 0), 0)), .. MatElement(5, Bytes(dimensions)), .. MatElement(1, Ascii(name)),
        .. parts.SelectMany(part => part)]);

    public static byte[] MatDoubles(params double[] values) => MatElement(9, Bytes(values));

    public static byte[] MatCompressed(byte[] variable)
    {
        var packed = Packed(stream => new ZLibStream(stream, CompressionLevel.Fastest), variable);
        return [.. Bytes(15, packed.Length), .. packed];
    }

    public static byte[] Gzip(byte[] bytes) => Packed(stream => new GZipStream(stream, CompressionLevel.Fastest), bytes);

    public static byte[] Tar(TarEntryFormat format, params (string Name, byte[] Content)[] members)
    {
        using var bytes = new MemoryStream();
        using (var tar = new TarWriter(bytes, format))
        {
            foreach (var (name, content) in members)
            {
                TarEntry entry = format == TarEntryFormat.Gnu ? new GnuTarEntry(TarEntryType.RegularFile, name)
                    : format == TarEntryFormat.Pax ? new PaxTarEntry(TarEntryType.RegularFile, name)
                    : new UstarTarEntry(TarEntryType.RegularFile, name);
                (entry.DataStream, entry.ModificationTime) = (new MemoryStream(content), DateTimeOffset.UnixEpoch);
                tar.WriteEntry(entry);
            }
        }

        return bytes.ToArray();
    }

    public static byte[] Tar(params (string Name, byte[] Content)[] members) => Tar(TarEntryFormat.Ustar, members);

    public static byte[] Zip(params (string Name, byte[] Content)[] members)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in members)
            {
                var entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static byte[] IqTar(
        long samples, byte[] data, string fields = "<Format>complex</Format><DataType>float32</DataType>", double rateHz = 1e6) => Tar(
        ("d.xml", Ascii(string.Create(CultureInfo.InvariantCulture,
            $"<RS>{fields}<Samples>{samples}</Samples><Clock>{rateHz}</Clock><DataFilename>d.bin</DataFilename></RS>"))),
        ("d.bin", data));

    public static byte[] Packed(Func<Stream, Stream> compressor, byte[] content, int copies = 1)
    {
        using var bytes = new MemoryStream();
        using (var stream = compressor(bytes))
        {
            for (int copy = 0; copy < copies; copy++)
            {
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }
}
