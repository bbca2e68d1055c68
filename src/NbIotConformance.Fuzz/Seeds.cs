using System.Formats.Tar;
using System.Text;
using NbIotConformance.Captures.Formats;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Fuzz;

/// <summary>Small valid inputs for the fuzzer to start from: a folder for each parser.</summary>
internal static class Seeds
{
    public const int Samples = 8;

    public static void Write(string root)
    {
        string PathOf(string target, string name) => Path.Combine(Directory.CreateDirectory(Path.Combine(root, target)).FullName, name);
        void Texts(string target, params IEnumerable<string> texts) =>
            texts.Index().ToList().ForEach(text => File.WriteAllText(PathOf(target, $"{text.Index}"), text.Item));

        var rows = new CaseSelection(Product.Catalog, ["*"]).Cases.DistinctBy(row => (row.Kind, Path.GetDirectoryName(row.Id)))
            .Concat(new CaseSelection(Product.Catalog, ["robustness/*radio", "robustness/*beside*"]).Cases).ToList();
        var signals = rows.Select(row => row.Plan.Scenario?.Signal).OfType<SignalSpec>().DistinctBy(signal => signal.Config.PhysicalChannel).ToList();
        Texts("cases", rows.Select(row => $"defaults: &d {{source: s}}\ncases:\n- {row.Definition}\n")
            .Append(File.ReadAllText("testcases/36.104/npusch2-table-2-15khz.yaml")));
        Texts("signal", signals.Select(signal => SignalJson.ToJson(signal).ToJsonString()));
        Texts("points", "snrDb=-10:0.5:3", "propagation.dopplerHz=1,5,3e1");
        Texts("command", "\"my rx\" --gain 'a b' c\\ d");
        Texts(
            "protocol",
            """{"protocol":1,"name":"acme","version":"1.2","channels":["nprach","npusch1"],"sampleRateHz":1920000}""",
            """{"protocol":2,"name":"a","version":"1","channels":[],"sampleRateHz":1e6,"sampleType":"sc16","noiseDbfs":-30,"stream":true}""",
            """{"detections":[{"preamble":0,"toaUs":33.1}],"blocks":[{"crcOk":true,"payload":"01020304"}],"harqAck":"ack"}""",
            """{"unsupported":"no \u0031\u0036QAM"}""");
        Texts("stream", """{"results":[{"grant":7,"detections":[{"preamble":0,"toaUs":33.1}]},{"grant":8,"unsupported":"no"}]}""");
        Texts(
            "log",
            "timeMs,preamble,toaUs,crcOk,payload,harqAck,note\n92,0,3.5,,,,\"two\nlines\"\n7,,,,,ack,\n",
            """{"hyperframe":0,"frame":9,"subframe":2,"preamble":0,"timingAdvance":7}""");
        Texts(
            "answers",
            "trial,transmission,preamble,toaUs,crcOk,payload,harqAck,unsupported\n"
                + string.Concat(Parsers.Blind.Trials.Select(trial => $"{trial.Id},1,0,\"3,5\",true,0102,ack,\n")),
            string.Concat(Parsers.Blind.Trials.Select(trial => $$"""{"trial":"{{trial.Id}}","detections":[],"blocks":[],"harqAck":"dtx"}""" + "\n")));
        Texts(
            "csv", "Title\nI;Q\n0,5;-1e-3\n1;2\n", "0.1,0.2\n0.3,0.4\n", "1+2j\n3-4i\n", "x = [1 + j*(-2)\n];\n", "short x[] = {\n0x01,\n0xff,\n};\n",
            "fs: 240,000 Hz\nn,i[11:0],q[11:0]\nRadix - UNSIGNED,HEX,HEX\n0,0a7,f2f\n", "t;I;Q\ns;V;V\n0;(1.234,5);2-\n");
        foreach (var (target, name) in new[]
        {
            ("dat", "inline.dat"), ("hdr", "detached.dat.hdr"), ("npz", "half.npz"), ("mat", "nested.mat"), ("hdf5.mat", "antennas-7.3.mat"),
        })
        {
            File.Copy($"src/NbIotConformance.Tests/Captures/Recorded/{name}", PathOf(target, name));
        }

        File.WriteAllBytes(PathOf("cf32", "capture"), [.. "RECORDER v2 rate=240000\n"u8, .. new byte[2048]]);
        File.WriteAllBytes(
            PathOf("sdriq", "capture"), Convert.FromHexString("80a90300000000000000000000000000000000001000000000000000b0eeb35a0000000000000000"));
        File.WriteAllBytes(PathOf("vrt", "capture"), Vita49());
        Texts("xml", "<SignalHoundIQFile><DataType>Complex Short</DataType><SampleRate>240000</SampleRate><SampleCount>8</SampleCount>"
            + "<IFBandwidth>2e5</IFBandwidth><IQFileName>C:\\lab\\capture</IQFileName></SignalHoundIQFile>");
        File.Copy("golden/manifest.json", PathOf("golden", "manifest"));
        ExportKey.Write(PathOf("key", "key"), Parsers.Blind);

        var receiver = new ReceiverSource("reference", () => BuiltInReceivers.Create());
        var run =
            new RunOptions(new CaseSelection(Product.Catalog, ["36.104/npusch1/a16-5-r2-etu1"]), receiver) { Trials = 4, Shard = (1, 2), SnrDb = -4 };
        ResultsFile.Write(ConformanceRun.Execute(run) with { NotTested = [], Readings = [] }, PathOf("results", "shard"));

        var waveform = Waveform.Of([.. Enumerable.Range(0, Samples).Select(n => Iq.FromTurns(n / 8.0))], 1, SampleRates.LowestHz) with
        {
            Annotations = [new CaptureAnnotation(0, Samples) { Signal = SignalJson.ToJson(signals[0]) }],
        };
        foreach (string extension in new[] { "sigmf-meta", "sigmf", "npy", "mat", "wv" })
        {
            CaptureFormat.WriteFile(PathOf(extension, $"capture.{extension}"), waveform);
        }

        File.Delete(PathOf("sigmf-meta", "capture.sigmf-data"));
        File.WriteAllBytes(PathOf("wav", "capture"), Wav());
        WriteIqTar(PathOf("iq.tar", "capture"));
    }

    // A context packet with the rate and the payload format, and four data packets with timestamps.
    private static byte[] Vita49() => Convert.FromHexString(
        "40000007 00000001 00208000 0000003A98000000 200003CF00000000".Replace(" ", "", StringComparison.Ordinal)
        + string.Concat(Enumerable.Range(0, 4).Select(count => $"106{count}0007000000016553F100{count * 8_333_333L:X16}0001000200030004")));

    // Two channels of 16 bits at 240 kHz.
    private static byte[] Wav() =>
    [
        .. "RIFF"u8, 68, 0, 0, 0, .. "WAVEfmt "u8, 16, 0, 0, 0, 1, 0, 2, 0, 0x80, 0xA9, 3, 0, 0, 0xA6, 0x0E, 0, 4, 0, 16, 0,
        .. "data"u8, 32, 0, 0, 0, .. new byte[32],
    ];

    private static void WriteIqTar(string path)
    {
        const string Xml = "<RS_IQ_TAR_FileFormat><Samples>4</Samples><Clock>240000</Clock><Format>complex</Format><DataType>int16</DataType>"
            + "<ScalingFactor>1</ScalingFactor><NumberOfChannels>2</NumberOfChannels><DataFilename>a.int16</DataFilename></RS_IQ_TAR_FileFormat>";
        using var tar = new TarWriter(File.Create(path));
        tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, "a.xml") { DataStream = new MemoryStream(Encoding.UTF8.GetBytes(Xml)) });
        tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, "a.int16") { DataStream = new MemoryStream(new byte[32]) });
    }
}
