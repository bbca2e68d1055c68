using NbIotConformance.Engine.Results;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Cases.Kinds.Transmitters;

/// <summary>One of the figures by which TS 36.101 judges a transmitter.</summary>
/// <param name="Name">Its key under `limits`.</param>
/// <param name="Label">The same for people.</param>
/// <param name="Unit">Of its value and its limit.</param>
/// <param name="Bound">Which side of the limit passes.</param>
/// <param name="NeededWidthHz">How far from the carrier a capture must be flat.</param>
/// <param name="Limit">The standard's.</param>
/// <param name="Measure">Gives its figure.</param>
internal sealed record DeviceCheck(
    string Name, string Label, string Unit, Bound Bound, double NeededWidthHz, Func<DeviceSetup, double> Limit, Func<DeviceBursts, Figure> Measure)
{
    private const double NearHz = RecorderLimits.NearWidthHz;

    // A stand-in, for a check that is not judged: 0.2 ppm of 1 GHz.
    private const double UnknownCarrierMhz = 1000;

    public static DeviceCheck Evm { get; } =
        new("evmPercent", "EVM", "%", Bound.AtMost, NearHz, setup => Limits.EvmPercent(setup.Config), ModulationFigures.EvmPercent)
        {
            Applies = burst => !SentBurst.HasNoPilots(burst) || Limits.PreambleWindow(burst.Symbols[0]) is not null,
        };

    public static DeviceCheck DmrsEvm { get; } =
        Evm with { Name = "dmrsEvmPercent", Label = "DMRS EVM", Measure = ModulationFigures.DmrsEvmPercent, Applies = HasPilots };

    public static DeviceCheck Leakage { get; } = new(
        "carrierLeakageDbc", "Carrier leakage", "dBc", Bound.AtMost, NearHz, setup => Limits.LeakageDbc(setup.PowerDbm), ModulationFigures.LeakageDbc)
    {
        Applies = HasPilots,
        DependsOnPower = true,
    };

    public static DeviceCheck InBand { get; } =
        new("inBandMarginDb", "In-band margin", "dB", Bound.AtLeast, NearHz, _ => 0, ModulationFigures.InBandMarginDb)
        {
            Applies = burst => HasPilots(burst) && burst.OccupiedHz < NbIotCarrier.WidthHz,
            DependsOnPower = true,
        };

    public static DeviceCheck FrequencyError { get; } = new(
        "frequencyErrorHz", "Frequency error", "Hz", Bound.AtMost, ModulationFigures.FrequencyWidthHz,
        setup => Limits.FrequencyErrorHz(setup.CarrierMhz ?? UnknownCarrierMhz), ModulationFigures.FrequencyErrorHz)
    {
        Applies = HasPilots,
    };

    public static DeviceCheck Occupied { get; } =
        new("occupiedBandwidthKhz", "Occupied bandwidth", "kHz", Bound.AtMost, NearHz, _ => Limits.OccupiedKhz, SpectrumFigures.OccupiedKhz);

    public static DeviceCheck GsmAclr { get; } = Aclr("aclrGsmDb", "GSM ACLR", Limits.Gsm);

    public static DeviceCheck UtraAclr { get; } = Aclr("aclrUtraDb", "UTRA ACLR", Limits.Utra);

    public static DeviceCheck Mask { get; } = new(
        "maskMarginDb", "Mask margin", "dB", Bound.AtLeast, Limits.Mask[^1].OffsetHz, _ => 0,
        bursts => bursts.PowerDbm is null ? new(null, null, null) : SpectrumFigures.MaskMarginDb(bursts));

    public static IReadOnlyList<DeviceCheck> All { get; } = [Evm, DmrsEvm, Leakage, InBand, FrequencyError, Occupied, GsmAclr, UtraAclr, Mask];

    /// <summary>Whether the standard sets it for a burst of this shape.</summary>
    public Func<Burst, bool> Applies { get; init; } = _ => true;

    /// <summary>Whether the standard's limit is laxer at a low output power.</summary>
    public bool DependsOnPower { get; init; }

    private static DeviceLimits Limits => DeviceLimits.Standard;

    public bool Meets(double value, double limit) => Bound == Bound.AtMost ? value <= limit : value >= limit;

    private static bool HasPilots(Burst burst) => !SentBurst.HasNoPilots(burst);

    private static DeviceCheck Aclr(string name, string label, AdjacentChannel channel) => new(
        name, label, "dB", Bound.AtLeast, channel.ReachHz, setup => Limits.AclrDb(channel, setup.PowerDbm),
        bursts => SpectrumFigures.AclrDb(bursts, channel))
    {
        DependsOnPower = true,
    };
}

/// <summary>What a case says of the device and of the recorder's calibration.</summary>
internal sealed record DeviceSetup(SignalConfig Config, double? PowerDbm, double? CarrierMhz = null, CarrierOrigin Carrier = CarrierOrigin.Nominal);

/// <summary>Where a capture's carrierOffsetHz comes from.</summary>
internal enum CarrierOrigin
{
    /// <summary>It is where the carrier should be.</summary>
    Nominal,

    /// <summary>It was measured on the device's own bursts, so it holds their frequency error.</summary>
    Measured,

    /// <summary>It is one of several that fit a single tone.</summary>
    Unsettled,
}
