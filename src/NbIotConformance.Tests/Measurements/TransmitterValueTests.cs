using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FluentAssertions.Execution;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Measurements.Alignment;
using NbIotConformance.Measurements.Fixtures;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Tests.Captures;
using static System.FormattableString;
using Capture = NbIotConformance.Captures.Capture;

namespace NbIotConformance.Tests.Measurements;

/// <summary>The measurements beside closed forms, an independent implementation and a real modem (../shared/spec/transmitter).</summary>
internal sealed partial class TransmitterValueTests
{
    private static DeviceLimits Limits => DeviceLimits.Standard;

    [Test]
    public void The_in_band_limits_are_the_table_s()
    {
        foreach (var row in Needs.SharedTable("spec/transmitter/check_in_band_limits.csv"))
        {
            int carrierTones = (int)(180 / Number(row["spacing_khz"]));
            var limits =
                Limits.InBandDb(carrierTones, (int)Number(row["first_tone"]), (int)Number(row["tones"]), Number(row["evm_limit_percent"]), null);
            limits.Select(db => double.IsFinite(db) ? Invariant($"{db:F2}") : "-").Should().Equal(row["limits_db_from_tone_0"].Split(' '));
        }
    }

    [Test]
    public void The_other_limits_are_the_table_s()
    {
        Needs.SharedTable("spec/transmitter/device_mask.csv").ForEach(row =>
            Limits.MaskDbm(-1e3 * Number(row["derived_offset_from_carrier_khz"])).Should().Be(Number(row["limit_dbm_in_30_khz"])));
        double[] ours =
        [
            Limits.FrequencyErrorHz(1000) / 1000, Limits.FrequencyErrorHz(2000) / 2000, Limits.EvmPercent(new Npusch1Config()),
            Limits.EvmPercent(new Npusch1Config { Modulation = Modulation.Qam16 }), Limits.EvmPercent(new NprachConfig()), Limits.LeakageDbc(0),
            Limits.LeakageDbc(-30), Limits.LeakageDbc(-30.1), Limits.OccupiedKhz, Limits.AclrDb(Limits.Gsm, 23), Limits.AclrDb(Limits.Utra, 23),
        ];
        Needs.SharedTable("spec/transmitter/device_limits.csv").Where(row => !row["quantity"].StartsWith("in_band", StringComparison.Ordinal))
            .Take(ours.Length).Select(row => Number(row["limit"])).Should().Equal(ours);
    }

    [TestCase(false)]
    [TestCase(true, Category = Categories.Long)]
    public void The_check_values_are_met(bool at30Mhz)
    {
        var rows = File.ReadLines(Needs.Shared("spec/transmitter/check_values.csv")).Skip(1)
            .Select(line => Cell().Matches(line).Select(cell => cell.Groups[1].Value.Trim('"')).ToArray())
            .Where(row => row[1] != "ON over OFF power" && row[0].Contains("30.72") == at30Mhz).ToList();

        using var scope = new AssertionScope();
        rows.Should().HaveCount(at30Mhz ? 12 : 34);
        foreach (var same in rows.GroupBy(row => row[0]))
        {
            var bursts = Measure(same.Key);
            foreach (var row in same)
            {
                double value = Quantity(row[1], bursts);
                TestContext.Out.WriteLine(Invariant($"{row[0]} | {row[1]}: {value:F2}, expected {row[3]} within {row[5]}"));
                value.Should().BeApproximately(Number(row[3]), Number(row[5]), $"of {row[1]} in {row[0]}");
            }
        }
    }

    [Test]
    public void The_real_modem_measures_as_it_does_elsewhere([Range(0, 4)] int index)
    {
        var row = Needs.SharedTable("spec/transmitter/real_modem.csv")[index];
        var described = JsonNode.Parse(File.ReadAllText(Needs.Shared("captures/over-the-air/bursts.json")))![index]!;
        using var capture = Capture.Open(Needs.Shared("captures/over-the-air/V16-beacon-NB-IoT-uplink.sigmf-meta"));
        var locator = new BurstLocator(capture, Air.Signal(described["signal"]!.ToJsonString().Trim('{', '}')));
        var burst = new BurstQuality(SentBurst.Align(locator, locator.WindowAt(new CarrierTuning(640_000, -25_779.5), Number(row["start_sample"]))));
        var bursts = new DeviceBursts([burst], 17.5, null);

        using var scope = new AssertionScope();
        burst.CheckKeys();
        Compare("slots_or_preambles", () => burst.Slots.Count, 0);
        Compare("snr_in_180_khz_db", () => burst.SnrDb, 1);
        Compare("frequency_hz", () => burst.Slots.Average(slot => slot.FrequencyHz), 2);
        Compare("evm_percent", () => burst.EvmPercent, 0.15);
        Compare("dmrs_evm_percent", () => burst.DmrsEvmPercent, 0.15);
        Compare("worst_slot_leakage_dbc", () => ModulationFigures.LeakageDbc(bursts).Value, 0.5);
        Compare("in_band_margin_db", () => ModulationFigures.InBandMarginDb(bursts).Value, 0.3);
        Compare("in_band_worst_tone", () => ModulationFigures.InBandMarginDb(bursts).Place, 0);
        Compare("occupied_khz", () => SpectrumFigures.OccupiedKhz(bursts).Value, 2);

        void Compare(string column, Func<double?> measure, double tolerance)
        {
            if (row[column] != "")
            {
                TestContext.Out.WriteLine(Invariant($"{column}: {measure():F2}, expected {row[column]}"));
                measure().Should().BeApproximately(Number(row[column]), tolerance, column);
            }
        }
    }

    private static double Number(string text) => Numbers.Parse(text)!.Value;

    private static double Quantity(string name, DeviceBursts bursts)
    {
        var (burst, slots) = (bursts.All[0], bursts.All[0].Slots);
        int firstTone = burst.Sent.Ideal.Symbols[0].LowestTone + (slots[0].TonePowers.Count / 2);
        double EmissionDb(int tone) =>
            Decibels.FromPower(slots.Average(slot => slot.TonePowers[tone] / slot.TonePowers.Skip(firstTone).Take(burst.Sent.Ideal.Tones).Average()));
        return name switch
        {
            "EVM" => burst.EvmPercent!.Value,
            "frequency scatter of one slot" => slots.Select(slot => slot.FrequencyHz).StandardDeviation(),
            "frequency error" => slots.Average(slot => slot.FrequencyHz),
            "drift of the slot timing" => 1e6 * Fit.Line([.. slots.Select(slot => slot.TimeS)], [.. slots.Select(slot => slot.DelayS)]).B,
            "emission on tone 11" => EmissionDb(11),
            "emission on the mirror tone" => EmissionDb(slots[0].TonePowers.Count - 1 - firstTone),
            "carrier leakage, mean of the slots" => Decibels.FromPower(slots.Average(slot => slot.LeakagePower / slot.SignalPower)),
            "occupied bandwidth in a 400 kHz span" => SpectrumFigures.OccupiedKhz(bursts).Value!.Value,
            "GSM ACLR, worse side" => SpectrumFigures.AclrDb(bursts, Limits.Gsm).Value!.Value,
            "UTRA ACLR, worse side" => SpectrumFigures.AclrDb(bursts, Limits.Utra).Value!.Value,
            "mask margin at 23 dBm" => SpectrumFigures.MaskMarginDb(bursts).Value!.Value,
            _ => throw new NotSupportedException(name),
        };
    }

    // Makes the signal that a row of check_values.csv describes in words.
    private static DeviceBursts Measure(string text)
    {
        var match = Allocation().Match(text);
        int tones = match.Success ? (int)Number(match.Groups[1].Value) : 1;
        bool isNarrow = text.Contains("3.75 kHz"), isQam16 = text.Contains("16qam"), isWide = text.Contains("30.72");

        // The closed forms take symbols as independent, so the pilots hop, and twelve tones, which repeat each symbol, run for longer.
        int repetitions = isNarrow || isQam16 ? 1 : tones < 12 ? 2 : isWide ? 64 : 8;
        var burst = Air.BurstOf(!match.Success
            ? $"channel: nprach, format: '{text[14]}', repetitions: 32, cellId: 5"
            : $"channel: npusch1, spacingKhz: {match.Groups[3]}, tones: {tones}, firstTone: {match.Groups[2]}, modulation: {match.Groups[4]}, "
                + $"tbs: {(isQam16 ? 2280 : 680)}, resourceUnits: 8, repetitions: {repetitions}, groupHopping: true, cellId: 5, rnti: 9");
        var fixture = new Fixture
        {
            PadMs = 1,
            SnrDb = text.Contains("noise 20 dB") ? 20 + Decibels.FromPower(burst.OccupiedHz / 180e3) : null,
            Faults = new()
            {
                LeakageDbc = text.Contains("constant added") ? -25 : null,
                ImageDbc = text.Contains("conj") ? -25 : null,
                FrequencyErrorHz = text.Contains("+135 Hz") ? 135 : 0,
                ClockErrorPpm = text.Contains("+20 ppm") ? 20 : 0,
            },
        };
        int rateHz = isWide ? SampleRates.HighestHz : SampleRates.StandardHz;
        var track = fixture.Record(burst, hz => new BurstTrack(burst, hz), rateHz, new RandomStream(1));
        var samples = new Iq[track.Length];
        track.Read(0, samples);
        if (text.Contains("Rapp"))
        {
            double saturation = Decibels.ToPower(text.Contains("3 dB under") ? 3 : 0);
            samples = Array.ConvertAll(samples, sample => sample * (float)Math.Pow(1 + Math.Pow(sample.Power / saturation, 2), -0.25));
        }

        var capture = Capture.Of("made", Waveform.Of(samples, 1, rateHz));
        return new([new BurstQuality(new SentBurst(capture, capture.Tuning, fixture.StartSample(rateHz), burst), isWide ? 1 : 256)], 17.5, 23);
    }

    [GeneratedRegex(@"(?:^|,)(""[^""]*""|[^,]*)")]
    private static partial Regex Cell();

    [GeneratedRegex(@"^(\d+)@(\d+) ([\d.]+) kHz (\w+)")]
    private static partial Regex Allocation();
}
