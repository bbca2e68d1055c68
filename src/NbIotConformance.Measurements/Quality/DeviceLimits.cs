using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Shaping;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Quality;

/// <summary>A measuring filter beside the carrier, and the least ACLR in it.</summary>
/// <param name="LimitDb">Before the waiver for low powers.</param>
/// <param name="CentreHz">From the carrier, on either side.</param>
/// <param name="WidthHz">Between its half-power points.</param>
/// <param name="RollOff">Of a root-raised cosine; 0 is a rectangle.</param>
public sealed record AdjacentChannel(double LimitDb, double CentreHz, double WidthHz, double RollOff)
{
    public double ReachHz => CentreHz + (WidthHz * (1 + RollOff) / 2);

    /// <summary>The power gain at this distance from its centre.</summary>
    public double Weight(double offsetHz) => RollOff == 0
        ? Math.Abs(offsetHz) <= WidthHz / 2 ? 1 : 0
        : new PulseShape(IsRoot: false, RollOff).Gain(offsetHz / WidthHz);
}

/// <summary>The limits of device-limits.yaml, which cites their clauses. Where the output power is not known, each is at its strictest.</summary>
public sealed class DeviceLimits
{
    private const double Any = 1e9;

    private readonly (double UpToMhz, double Ppm)[] frequencyErrors;
    private readonly (double FromDbm, double Dbc)[] leakages;
    private readonly (int Prefix, int Length, int Window)[] preambleWindows;
    private readonly double evmPercent, qam16EvmPercent, aclrWaivedAtDbm;
    private readonly double inBandFloorDb, neighbourDb, slopeDb, inBandAbsoluteDbm, imageDb;

    private DeviceLimits(Fields keys)
    {
        static double Value(Fields section, string key) => section.Number(key, -Any, Any);
        static AdjacentChannel Channel(Fields row) =>
            new(Value(row, "db"), 1e3 * Value(row, "centreKhz"), 1e3 * Value(row, "widthKhz"), Value(row, "rollOff"));

        (Source, HighestPowerDbm) = (keys.Text("source"), Value(keys, "highestPowerDbm"));
        var frequency = keys.Section("frequencyError");
        FrequencyToneSlots = frequency.Integer("toneSlots");
        frequencyErrors = [.. frequency.Sections("rows").Select(row => (Value(row, "upToMhz"), Value(row, "ppm")))];

        var evm = keys.Section("evm");
        (evmPercent, qam16EvmPercent, LowestPowerDbm) = (Value(evm, "percent"), Value(evm, "qam16Percent"), Value(evm, "lowestPowerDbm"));
        (EvmToneSlots, DmrsPeriods, EvmPreambles) = (evm.Integer("toneSlots"), evm.Integer("dmrsPeriods"), evm.Integer("preambles"));
        preambleWindows = [.. evm.Sections("preambleWindows").Select(row => (row.Integer("prefix"), row.Integer("length"), row.Integer("window")))];
        leakages = [.. keys.Sections("carrierLeakage").Select(row => (Value(row, "fromDbm"), Value(row, "dbc")))];

        var inBand = keys.Section("inBand");
        (inBandFloorDb, neighbourDb, slopeDb) = (Value(inBand, "floorDb"), Value(inBand, "neighbourDb"), Value(inBand, "slopeDb"));
        (inBandAbsoluteDbm, imageDb) = (Value(inBand, "absoluteDbm"), Value(inBand, "imageDb"));

        var occupied = keys.Section("occupiedBandwidth");
        (OccupiedKhz, OccupiedShare, OccupiedSpanHz) = (Value(occupied, "khz"), Value(occupied, "share"), 1e3 * Value(occupied, "spanKhz"));
        var aclr = keys.Section("aclr");
        (aclrWaivedAtDbm, Gsm, Utra) = (Value(aclr, "waivedAtDbm"), Channel(aclr.Section("gsm")), Channel(aclr.Section("utra")));
        var mask = keys.Section("mask");
        MaskFilterHz = 1e3 * Value(mask, "filterKhz");
        Mask = [.. mask.NumberList("offsetsKhz", 0, Any).Zip(mask.NumberList("dbm", -Any, Any), (khz, dbm) => (1e3 * khz, dbm))];
    }

    public static DeviceLimits Standard { get; } =
        new(new Fields(YamlReader.Read("device-limits.yaml", new EmbeddedFolder(typeof(DeviceLimits), "limits").Text("device-limits.yaml"))));

    public string Source { get; }

    public double HighestPowerDbm { get; }

    /// <summary>Below this the standard asks for no quality.</summary>
    public double LowestPowerDbm { get; }

    /// <summary>The slots of an average, times the tones of each.</summary>
    public int FrequencyToneSlots { get; }

    /// <inheritdoc cref="FrequencyToneSlots"/>
    public int EvmToneSlots { get; }

    public int DmrsPeriods { get; }

    public int EvmPreambles { get; }

    public double OccupiedKhz { get; }

    public double OccupiedShare { get; }

    public double OccupiedSpanHz { get; }

    public AdjacentChannel Gsm { get; }

    public AdjacentChannel Utra { get; }

    public double MaskFilterHz { get; }

    /// <summary>Its corners, outwards from the channel's edge.</summary>
    public IReadOnlyList<(double OffsetHz, double Dbm)> Mask { get; }

    public double FrequencyErrorHz(double carrierMhz) => Math.Round(frequencyErrors.First(row => carrierMhz <= row.UpToMhz).Ppm * carrierMhz, 6);

    public double EvmPercent(SignalConfig config) =>
        (string?)SignalJson.ToJson(config)["modulation"] == SignalNames.Of(Modulation.Qam16) ? qam16EvmPercent : evmPercent;

    public double LeakageDbc(double? powerDbm) => leakages.FirstOrDefault(row => (powerDbm ?? HighestPowerDbm) >= row.FromDbm, leakages[^1]).Dbc;

    public double AclrDb(AdjacentChannel channel, double? powerDbm) =>
        Math.Min(channel.LimitDb, Math.Round((powerDbm ?? HighestPowerDbm) - aclrWaivedAtDbm, 6));

    /// <summary>W for a symbol group, in samples at 1.92 MHz, or null if its format has no EVM requirement.</summary>
    public int? PreambleWindow(BurstSymbol group)
    {
        int tsPerSample = BasicTime.TsPerSample(SampleRates.StandardHz);
        var row = Array.Find(preambleWindows, row => (row.Prefix * tsPerSample, row.Length * tsPerSample) == (group.PrefixTs, group.LengthTs));
        return row.Window > 0 ? row.Window : null;
    }

    public double MaskDbm(double offsetHz)
    {
        var (inner, outer) = Mask.Zip(Mask.Skip(1)).First(pair => Math.Abs(offsetHz) <= pair.Second.OffsetHz);
        return double.Lerp(inner.Dbm, outer.Dbm, (Math.Abs(offsetHz) - inner.OffsetHz) / (outer.OffsetHz - inner.OffsetHz));
    }

    /// <summary>The most power on each tone of the carrier, over that of an allocated tone. It is infinite on the allocated ones.</summary>
    public double[] InBandDb(int carrierTones, int firstTone, int tones, double evmLimitPercent, double? powerDbm)
    {
        double evmDb = 2 * Decibels.FromPower(evmLimitPercent / 100), tonesDb = Decibels.FromPower(tones);
        double absoluteDb = inBandAbsoluteDbm - (powerDbm - tonesDb) ?? double.NegativeInfinity;
        int DistanceOf(int tone) => Math.Max(firstTone - tone, tone - (firstTone + tones - 1));
        return [.. Enumerable.Range(0, carrierTones).Select(tone => DistanceOf(tone) > 0 ? LimitOn(tone) : double.PositiveInfinity)];

        double LimitOn(int tone)
        {
            double spreadDb = evmDb - Decibels.FromPower((double)carrierTones / tones);
            double skirtDb = evmDb + neighbourDb + (slopeDb * (DistanceOf(tone) - 1) / tones);
            double general = Decibels.ToPower(Math.Max(Math.Max(spreadDb, skirtDb), absoluteDb));
            double image = DistanceOf(carrierTones - 1 - tone) <= 0 ? Decibels.ToPower(imageDb) : 0;
            bool isBesideCentre = tone == carrierTones / 2 || tone == (carrierTones / 2) - 1;
            double leakage = isBesideCentre ? Decibels.ToPower(LeakageDbc(powerDbm) + tonesDb) : 0;
            return Math.Max(inBandFloorDb, Decibels.FromPower(general + image + leakage));
        }
    }
}
