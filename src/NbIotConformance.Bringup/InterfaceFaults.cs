using System.Buffers.Binary;
using System.Runtime.InteropServices;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Bringup;

/// <summary>The interface faults that are worth trying on a burst, likeliest first, and how each is undone in the samples.</summary>
internal sealed class InterfaceFaults(ReceiverInfo receiver)
{
    public const string LevelKey = "gainDb";

    private const string CarrierKey = "carrierOffsetHz";

    // The centres of LTE resource blocks lie at even or odd multiples of this, as the channel has an odd or even number of them.
    private const int HalfBlockHz = NbIotCarrier.WidthHz / 2;

    // Half of the 100 resource blocks of a 20 MHz channel (TS 36.104 V19.2.0 Table 5.6-1).
    private const int LteEdgeHz = 50 * NbIotCarrier.WidthHz;
    private const int LteHalfSubcarrierHz = 7500;

    // Up to the 90 dB between a full scale of 1 and one of 32767.
    private static readonly int[] GainsDb = [-10, 10, -20, 20, -30, 30, -40, 40, -50, 50, -60, 60, -70, 70, -80, 80, -90, 90];

    private double CarrierHz => receiver.FrontEnd?.CarrierOffsetHz ?? 0;

    private bool HasIntegers => receiver.FrontEnd?.SampleType == SampleFormat.Sc16;

    public IEnumerable<InterfaceFault> For(SignalSpec signal)
    {
        var swapped = new InterfaceFault("sample-byte-order", "sampleType", "the samples are big-endian. The harness sends them little-endian")
        {
            OnSamples = SwapBytes,
        };
        const string Afresh = "the receiver is started afresh for each burst. It keeps something from earlier bursts, such as a HARQ buffer";
        InterfaceFault[] others =
        [
            .. Mild(signal), .. LeadIns(), .. ReplyFaults.Of(Replies.FormOf(signal.Config).Shape),
            .. Carriers(new Transmitter().Build(signal).SpacingHz),
            new("state", "newData", Afresh) { RestartsReceiver = true },
        ];

        // Swapped integers are also cured by a level that leaves one byte empty. Swapped floats are not all finite, and may hang a receiver.
        return HasIntegers ? others.Prepend(swapped) : others.Append(swapped);
    }

    /// <summary>Those that a strong burst may survive.</summary>
    public IEnumerable<InterfaceFault> Mild(SignalSpec signal) => [.. Mirrors(), .. HalfSubcarriers(signal), .. Levels()];

    private static string Khz(double hz) => $"{Numbers.Show(hz / 1e3)} kHz";

    private static IEnumerable<InterfaceFault> Levels() => GainsDb.Select(gainDb =>
        new InterfaceFault(
            "level", LevelKey, $"the samples are {Math.Abs(gainDb)} dB {(gainDb > 0 ? "stronger" : "weaker")}. It depends on the input level")
        {
            OnSamples = (samples, _, _) => IqMath.Scale(samples, (float)Decibels.ToAmplitude(gainDb)),
        });

    private static void Conjugate(Span<Iq> samples, int rateHz, long firstSample)
    {
        foreach (ref var sample in samples)
        {
            sample = sample.Conjugate();
        }
    }

    private SampleEdit Shift(double byHz)
    {
        var mixer = new CarrierShift(byHz, receiver.SampleRateHz);
        return (samples, _, firstSample) => mixer.Apply(samples, firstSample);
    }

    private IEnumerable<InterfaceFault> Mirrors()
    {
        yield return new("mirrored", "mirrored", "the spectrum is mirrored. It swaps I and Q, or negates one of them") { OnSamples = Conjugate };
        if (CarrierHz != 0)
        {
            const string Cure = "the spectrum is mirrored about the carrier's centre";
            yield return new("mirrored", "mirrored", Cure) { OnSamples = Conjugate + Shift(2 * CarrierHz) };
        }
    }

    private IEnumerable<InterfaceFault> LeadIns()
    {
        if (receiver.FrontEnd is { LeadInMs: > 0, Stream: false })
        {
            int leadIn = FrontEndRules.LeadInSamples(receiver.SampleRateHz, receiver.FrontEnd);
            yield return new("lead-in", "leadInMs", "the burst starts at sample 0. It ignores the request's startSample")
            {
                OnSamples = (samples, _, _) => samples[leadIn..].CopyTo(samples),
            };
        }
    }

    private IEnumerable<InterfaceFault> HalfSubcarriers(SignalSpec signal)
    {
        var burst = new Transmitter().Build(signal);
        foreach (double shiftHz in (double[])[-burst.SpacingHz / 2.0, burst.SpacingHz / 2.0])
        {
            string cure = $"the signal is moved {(shiftHz < 0 ? "down" : "up")} by half a subcarrier, {Khz(Math.Abs(shiftHz))}";
            const string Rule = "Subcarrier k lies at k + 1/2 spacings from the carrier's centre";
            yield return new("half-subcarrier", CarrierKey, $"{cure}. {Rule}") { OnSamples = Shift(shiftHz) };
            yield return new("half-subcarrier", CarrierKey, $"{cure}, afresh in each symbol. {Rule}") { OnSamples = InEachSymbol(burst, shiftHz) };
        }
    }

    // In TS 36.211 V19.3.0 10.1.5 and 10.1.6.2 the half subcarrier has phase 0 at the end of every prefix, so no steady mixer removes it.
    private SampleEdit InEachSymbol(Burst burst, double shiftHz) => (samples, rateHz, _) =>
    {
        double samplesPerTs = (double)rateHz / BasicTime.TsPerSecond, turnsPerSample = shiftHz / rateHz;
        int leadIn = FrontEndRules.LeadInSamples(rateHz, receiver.FrontEnd);
        foreach (var symbol in burst.Symbols)
        {
            double start = leadIn + (symbol.StartTs * samplesPerTs), prefixEnd = start + (symbol.PrefixTs * samplesPerTs);
            double end = Math.Min(samples.Length, start + (symbol.LengthTs * samplesPerTs));
            for (int n = (int)Math.Ceiling(start); n < end; n++)
            {
                samples[n] *= Iq.FromTurns(turnsPerSample * (n - prefixEnd));
            }
        }
    };

    private IEnumerable<InterfaceFault> Carriers(int spacingHz)
    {
        int placesEachWay = (Math.Min(LteEdgeHz, receiver.SampleRateHz / 2) / HalfBlockHz) - 1;
        double[] nearHz = [spacingHz, LteHalfSubcarrierHz, HalfBlockHz];
        double[] placesHz =
        [
            0, -CarrierHz,
            .. nearHz.SelectMany(hz => new[] { CarrierHz - hz, CarrierHz + hz }),
            .. Enumerable.Range(1, placesEachWay).SelectMany(half => new double[] { -half * HalfBlockHz, half * HalfBlockHz }),
        ];
        return placesHz.Distinct().Where(hz => hz != CarrierHz).Select(hz =>
            new InterfaceFault("carrier-offset", CarrierKey, $"the carrier's centre is at {Khz(hz)}. The harness puts it at {Khz(CarrierHz)}")
            {
                OnSamples = Shift(hz - CarrierHz),
            });
    }

    private void SwapBytes(Span<Iq> samples, int rateHz, long firstSample)
    {
        if (!HasIntegers)
        {
            var words = MemoryMarshal.Cast<Iq, int>(samples);
            BinaryPrimitives.ReverseEndianness(words, words);
            return;
        }

        foreach (ref float value in IqMath.Floats(samples))
        {
            value = BinaryPrimitives.ReverseEndianness((short)MathF.Round(value * ReceiverFrontEnd.FullScale)) / (float)ReceiverFrontEnd.FullScale;
        }
    }
}
