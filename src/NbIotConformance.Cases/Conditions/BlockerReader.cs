using NbIotConformance.Cases.Plans;
using NbIotConformance.Phy.Blocking;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Conditions;

/// <summary>Reads the case key `blocker`, once `level` has been read.</summary>
internal static class BlockerReader
{
    public static Blocker Read(Fields keys, double? snrDb, int occupiedHz, List<Reading> readings)
    {
        if (!keys.Has("level"))
        {
            throw keys.Invalid("level", "level: {signalDbm: ...} in place of snrDb, since a blocker's level is absolute");
        }

        var section = keys.Section(Blocker.Key).Only("offsetKhz", "levelDbm");
        double nearestKhz = BlockerGenerator.NearestOffsetHz / 1e3, furthestKhz = BlockerGenerator.FurthestOffsetHz(SampleRates.HighestHz) / 1e3;
        double offsetKhz = section.Find("offsetKhz") is ScalarNode written ? Numbers.Parse(written.Text!) ?? 0 : 0;
        if (Math.Abs(offsetKhz) < nearestKhz || Math.Abs(offsetKhz) > furthestKhz)
        {
            throw section.Invalid(
                "offsetKhz",
                $"{Numbers.Show(nearestKhz)} to {Numbers.Show(furthestKhz)} on either side of the carrier: "
                + $"clear of it, and within the band that the highest rate, {SampleRates.HighestHz} Hz, samples");
        }

        double signalDbm = (double)keys.Resolved["level"]!["signalDbm"]!;
        double noiseDbm = signalDbm - snrDb!.Value + Decibels.FromPower((double)NbIotCarrier.WidthHz / occupiedHz);
        var blocker = new Blocker(1e3 * section.Number("offsetKhz", -furthestKhz, furthestKhz), section.Number("levelDbm", -200, 50), noiseDbm);
        double highestDbm = Math.Floor(blocker.HighestLevelDbm(snrDb.Value));
        if (blocker.LevelDbm > highestDbm)
        {
            throw section.Invalid("levelDbm", $"at most {Numbers.Show(highestDbm)}: above that, its own leakage onto the carrier would count");
        }

        readings.AddRange(Readings.BlockerWaveform, Readings.BlockerPlace);
        return blocker;
    }
}
