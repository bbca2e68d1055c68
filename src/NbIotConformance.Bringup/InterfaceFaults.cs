using System.Buffers.Binary;
using System.Runtime.InteropServices;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Bringup;

/// <summary>The interface faults that are worth trying on a burst, likeliest first, and how each is undone in the samples.</summary>
internal sealed class InterfaceFaults(ReceiverInfo receiver, GapPlan? gaps)
{
    public const string LevelKey = "gainDb";

    /// <summary>The name of the fault of keeping something from earlier bursts.</summary>
    public const string State = "state";

    private const string CarrierKey = "carrierOffsetHz";

    // The centres of LTE resource blocks lie at even or odd multiples of this, as the channel has an odd or even number of them.
    private const int HalfBlockHz = NbIotCarrier.WidthHz / 2;

    // Half of the 100 resource blocks of a 20 MHz channel (TS 36.104 V19.2.0 Table 5.6-1).
    private const int LteEdgeHz = 50 * NbIotCarrier.WidthHz;
    private const int LteHalfSubcarrierHz = 7500;

    // Up to the 90 dB between a full scale of 1 and one of 32767.
    private static readonly int[] GainsDb = [-10, 10, -20, 20, -30, 30, -40, 40, -50, 50, -60, 60, -70, 70, -80, 80, -90, 90];

    /// <summary>Null for a channel without gaps.</summary>
    public InterfaceFault? Gap => gaps is null ? null : new(GapPlan.Key, GapPlan.Key, $"the gaps are taken out of the samples. {gaps.Rule}")
    {
        OnBurst = BurstEdits.CloseGaps(gaps.LengthMs),
        LeadIn = LeadIn,
        Suits = burst => BurstEdits.GapStartsTs(burst, gaps.LengthMs).Any(),
    };

    /// <summary>It costs little, and so may fail only the densest modulation, or a row that leaves no room.</summary>
    public InterfaceFault PrefixSign =>
        new("prefix-sign", "cyclicPrefix", "each cyclic prefix is negated. A prefix continues its tones, and so is the negative of its symbol's end")
        {
            OnBurst = BurstEdits.NegatePrefixes,
            LeadIn = LeadIn,
            Suits = burst => burst.Tones > 1,
        };

    private int LeadIn => FrontEndRules.LeadInSamples(receiver.SampleRateHz, receiver.FrontEnd);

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
            .. Mild(signal), .. LeadIns(), .. ReplyFaults.Of(signal.Config),
            .. Carriers(new Transmitter().Build(signal).SpacingHz),
            new(State, "newData", Afresh) { RestartsReceiver = true },
        ];

        // Swapped integers are also cured by a level that leaves one byte empty. Swapped floats are not all finite, and may hang a receiver.
        return HasIntegers ? others.Prepend(swapped) : others.Append(swapped);
    }

    /// <summary>Those that a strong burst may survive.</summary>
    public IEnumerable<InterfaceFault> Mild(SignalSpec signal) =>
        [.. new[] { Gap }.OfType<InterfaceFault>(), .. Mirrors(), .. SymbolPhases(signal), .. HalfSubcarriers(signal), PrefixSign, .. Levels()];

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
            yield return new("lead-in", "leadInMs", "the burst starts at sample 0. It ignores the request's startSample")
            {
                OnSamples = (samples, _, _) => samples[LeadIn..].CopyTo(samples),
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
            yield return new("half-subcarrier", CarrierKey, $"{cure}. {Rule}") { OnSamples = Shift(shiftHz), IsRotation = true };
            yield return new("half-subcarrier", CarrierKey, $"{cure}, afresh in each symbol. {Rule}")
            {
                OnBurst = BurstEdits.ShiftInEachSymbol(shiftHz),
                LeadIn = LeadIn,
                IsRotation = true,
            };
        }
    }

    private IEnumerable<InterfaceFault> SymbolPhases(SignalSpec signal)
    {
        var symbols = new Transmitter().Build(signal).Symbols;
        double degrees = 360 * (((CarrierHz * symbols[Math.Min(1, symbols.Length - 1)].PrefixTs / BasicTime.TsPerSecond % 1) + 1) % 1);
        string cure = $"the carrier's phase starts afresh in each symbol. A wide FFT turns a carrier at {Khz(CarrierHz)} by 2 pi f T_cp, "
            + $"here {NumberText.Decimals(degrees, 1)} degrees, more in each symbol. The harness's mixer runs on, as a device's does, "
            + "so the receiver must undo that turn";
        bool[] ways = CarrierHz == 0 ? [] : [true, false];
        return ways.Select(atPrefixEnd => new InterfaceFault("symbol-phase", CarrierKey, cure)
        {
            OnBurst = BurstEdits.RestartCarrier(CarrierHz, atPrefixEnd),
            LeadIn = LeadIn,
            IsRotation = true,
        });
    }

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
