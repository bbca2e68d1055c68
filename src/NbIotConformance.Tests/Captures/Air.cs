using System.Text.Json;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Tests.Captures;

/// <summary>A made-up recording: noise, and bursts evaluated from their formula at the recording's own rate.</summary>
internal sealed class Air
{
    public const string Payload = "0123456789abcdef102132";
    public const string OneTone =
        "channel: npusch1, spacingKhz: 15, tones: 1, firstTone: 8, modulation: qpsk, tbs: 88, resourceUnits: 1, repetitions: 2, cellId: 9";
    public const string ThreeTones =
        "channel: npusch1, spacingKhz: 15, tones: 3, firstTone: 3, modulation: qpsk, tbs: 88, resourceUnits: 1, repetitions: 1, cellId: 9";
    public const string Ack = "channel: npusch2, spacingKhz: 15, firstTone: 2, repetitions: 2, cellId: 9";
    public const string Preamble = "channel: nprach, format: '0', repetitions: 4, subcarrierOffset: 12";

    private const double NoisePower = 1e-4;

    public Air(int rateHz, double seconds, int seed = 1)
    {
        (RateHz, Samples) = (rateHz, new Iq[(int)(seconds * rateHz)]);
        GaussianNoise.Fill(Samples, NoisePower, new RandomStream(seed));
    }

    public int RateHz { get; }

    public Iq[] Samples { get; }

    public static SignalSpec Signal(string keys) => SignalReader.Read(new Fields(YamlReader.Read("signal", $"{{{keys}}}")));

    public static Burst BurstOf(string keys)
    {
        var (signal, truth) = (Signal(keys), new Truth());
        truth.Draw(signal, new RandomStream(7));
        return new Transmitter().Build(signal.Config, truth);
    }

    /// <summary>Runs `decode`, which must exit 0.</summary>
    public static (JsonElement Reply, string Notes) Decode(TempFolder folder, string capture, string keys, params string[] options)
    {
        var outcome = Nbiot.Run(["decode", capture, "--signal", folder.Write("signal.yaml", $"{{{keys}}}"), .. options]);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        return (JsonElement.Parse(outcome.Output), outcome.Error);
    }

    /// <summary>The payload of a reply's first block, or null if its CRC failed.</summary>
    public static string? PayloadOf(JsonElement reply) =>
        reply.GetProperty("blocks")[0] is var block && block.GetProperty("crcOk").GetBoolean() ? block.GetProperty("payload").GetString() : null;

    public Air With(string keys, long startSample, double snrDb = 30, double offsetHz = 0)
    {
        var burst = BurstOf(keys);
        var arrival = new Arrival(FadingChannel.Ideal())
        {
            Amplitude = Math.Sqrt(NoisePower * Decibels.ToPower(snrDb) * burst.OccupiedHz / RateHz),
            DelayUs = startSample * 1e6 / RateHz,
            FrequencyOffsetHz = offsetHz,
        };
        new Synthesizer().Add(burst, arrival, RateHz, Samples);
        return this;
    }

    public Air Changed(Func<Iq, Iq> change)
    {
        Array.ConvertAll(Samples, sample => change(sample)).CopyTo(Samples, 0);
        return this;
    }

    public Capture AsCapture() => Capture.Of("air", Waveform.Of(Samples, 1, RateHz));

    public string Save(TempFolder folder, string name = "air", params CaptureAnnotation[] annotations) =>
        SigMfWriter.Write(folder.PathOf(name), Waveform.Of(Samples, 1, RateHz) with { Annotations = annotations });
}
