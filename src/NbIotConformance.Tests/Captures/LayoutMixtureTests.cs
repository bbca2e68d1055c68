using System.Globalization;
using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Phy.Randomness;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

/// <summary>One burst in random mixtures of layouts gives the same samples or a refusal, and never other samples.</summary>
internal sealed class LayoutMixtureTests
{
    private static readonly Iq[] Burst = new Air(240_000, 0.005).With(Air.ThreeTones + ", rnti: 1", 100)
        .Changed(sample => new Iq(MathF.Round(sample.I * 8000), MathF.Round(sample.Q * 8000))).Samples[..400];

    private static readonly Func<int, string>[] Notations =
    [
        value => Show(value, "0"), value => Show(value, "+0;-0"), value => Show(value, "0.000000e+00"), value => Show(value, "0.0"),
        value => Show(value, "0;(0)"), value => Show(value, "0;0-"), value => Show(value, "0").Replace('-', '\u2212'),
        value => $"\"{Show(value, "#,0.00")}\"", value => $"\"{Show(value, "#,0")}\"", value => $"=\"{Show(value, "0")}\"",
        value => $"\"{Show(value, "0.00").Replace('.', ',')}\"", value => $"{value & 0xFFFF:x4}", value => $"0x{value & 0xFFFF:X4}",
        value => $"{value & 0x3FFF:x4}", value => $"14'h{value & 0x3FFF:x}", value => $"{value & 0xFFFF:b16}", value => Show(value & 0xFFFF, "0"),
        value => $"{value:x8}", value => $"{value + 0x8000:x4}",
    ];

    private static readonly (string Title, string Unit, Func<int, string> Cell)[] Others =
    [
        ("Time", "s", n => Show(n / 240e3, "G6")), ("Index", "-", n => Show(n, "0")), ("Sample in Window", "-", n => Show(n % 64, "0")),
        ("TRIGGER", "-", n => n == 100 ? "1" : "0"), ("Marker", "-", n => n < 200 ? "1" : "0"),
        ("Magnitude", "V", n => Show(Math.Sqrt(Burst[n].Power), "G6")), ("Power", "dBm", n => Show(Math.Log10(Burst[n].Power + 1) - 30, "G6")),
    ];

    [Test]
    public void Text_gives_the_same_samples_or_a_refusal() => Check(Text, rounds: 150, leastShare: 0.5);

    [Test]
    public void Binary_files_give_the_same_samples_or_a_refusal() => Check(Binary, rounds: 150, leastShare: 0.5);

    private static void Check(Func<RandomStream, (string Name, byte[] Bytes)> write, int rounds, double leastShare)
    {
        using var folder = new TempFolder();
        int read = 0;
        var misread = new List<string>();
        for (int round = 0; round < rounds; round++)
        {
            var (name, bytes) = write(new RandomStream(round));
            try
            {
                var antennas = Read(folder.Put(name, bytes), new CaptureOptions { ForcedSampleRateHz = 240e3 });
                bool isRight = antennas is [var only] && only.Length == Burst.Length
                    && only.Zip(Burst).All(pair => (pair.First - pair.Second).Power == 0);
                misread.AddRange(isRight ? [] : [$"{round}: {Convert.ToBase64String(bytes, 0, 150)}"]);
                read++;
            }
            catch (InputException)
            {
                // A refusal is allowed; their share is bounded below.
            }
        }

        TestContext.Out.WriteLine($"{read} of {rounds} were read.");
        string.Join('\n', misread).Should().BeEmpty();
        read.Should().BeInRange((int)(leastShare * rounds), rounds - 1);
    }

    private static string Show(double value, string format) => value.ToString(format, CultureInfo.InvariantCulture);

    private static (string Name, byte[] Bytes) Text(RandomStream random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var number = Any(Notations);
        var (i, q) = Any(("I", "Q"), ("re", "im"), ("adc_i", "adc_q"), ("dataI", "dataQ"), ("In-phase", "Quadrature"), ("Ch1", "Ch2"));
        List<(string Title, string Unit, Func<int, string> Cell)> columns =
            [(i, "V", n => number((int)Burst[n].I)), (q, "V", n => number((int)Burst[n].Q))];
        bool isTitled = random.Next(3) > 0;
        if (isTitled && i != "Ch1" && random.Next(3) == 0)
        {
            columns.Reverse();
        }

        foreach (var other in Others.Where(_ => random.Next(5) == 0))
        {
            columns.Insert(random.Next(columns.Count + 1), other);
        }

        string separator = Any(",", ", ", ";", "\t", " ", "|");
        List<string> lines = [.. Any<string[]>([], [], ["Run 7, bench 2"], ["# fs = 240 kHz", "# gain 20"], ["400"], [$"400{separator}240000"])];
        lines.AddRange(isTitled ? [string.Join(separator, columns.Select(column => column.Title))] : []);
        lines.AddRange(isTitled && random.Next(2) == 0 ? [string.Join(separator, columns.Select(column => column.Unit))] : []);
        lines.AddRange(Enumerable.Range(0, Burst.Length).Select(n => string.Join(separator, columns.Select(column => column.Cell(n)))));
        var values = Burst.SelectMany(sample => (int[])[(int)sample.I, (int)sample.Q]).Select(number);
        lines = random.Next(8) switch
        {
            0 => ["const short rx[800] = {", .. values.Chunk(Any(1, 2, 4, 8)).Select(row => string.Join(", ", row) + ","), "};"],
            1 => [.. Burst.Select(sample => $"{Show(sample.I, "0")} + 1i*({Show(sample.Q, "0")})")],
            _ => lines,
        };
        var encoding = Any(Encoding.UTF8, Encoding.Unicode);
        string end = Any("\n", "\r\n");
        return (Any("a.csv", "a.dat", "a.cf32", "a.h"), [.. encoding.Preamble, .. encoding.GetBytes(string.Join(end, lines) + end)]);
    }

    private static (string Name, byte[] Bytes) Binary(RandomStream random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        byte[] samples = Bytes(Burst), npy = Npy("'<c8'", "(400,)", samples);
        byte[] Part(Func<Iq, double> part) => MatDoubles([.. Burst.Select(part)]);
        var array = MatArray("", 6, [400, 1], Part(sample => sample.I), Part(sample => sample.Q));
        var header =
            Any([], [], Bytes(240_000, 400), Bytes(1L, 400, 240_000, 0), Ascii("RECORDER v2 rate=240000 n=400\r\n\n"), Gzip(new byte[9])[..16]);
        var (name, bytes) = Any(
            ("a.cf32", (byte[])[.. header, .. samples, .. new byte[random.Next(8)]]),
            ("gqrx_20240101_120000_832000000_240000_fc.raw", [.. header, .. samples]),
            ("a.wav", Riff("RIFF", WavFormat(3, 2, 240_000, 32), Chunk("data", samples, Any<uint?>(null, 0, uint.MaxValue)))),
            ("a.npy", npy),
            ("a.npz", Zip(("fs.npy", Npy("'<f8'", "()", Bytes(240e3))), ("iq.npy", npy))),
            ("a.mat", Mat(Any(bytes => bytes, (Func<byte[], byte[]>)MatCompressed)(MatArray("cell", 1, [1, 1], array)))));
        return (random.Next(3) == 0 ? "misnamed.cf32" : name, bytes);
    }
}
