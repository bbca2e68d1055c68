using NbIotConformance.Cases.Plans;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Conditions;

/// <summary>The case key `level`: the absolute levels of TS 36.104 clause 7, from which an SNR follows.</summary>
public static class SignalLevel
{
    public const double HighestNoiseFigureDb = 40;

    // TS 36.141 V18.3.0 4.1.2.2, for a Wide Area base station. The rows of the other classes give their own.
    private const double DefaultNoiseFigureDb = 5;

    // kT at 290 K.
    private const double ThermalDbmPerHz = -174;

    public static double ReadSnrDb(Fields keys, CaseContext context, int occupiedHz, List<Reading> readings)
    {
        var level = keys.Section("level");
        double signalDbm = level.Only("signalDbm", "noiseFigureDb", "noiseDbm", "noiseBandwidthKhz").Number("signalDbm", -170, 0);
        double noiseDbmPerHz;
        if (level.Has("noiseDbm"))
        {
            level.Only("signalDbm", "noiseDbm", "noiseBandwidthKhz");
            noiseDbmPerHz = level.Number("noiseDbm", -170, 0) - Decibels.FromPower(1000 * level.Number("noiseBandwidthKhz", 1, 100_000));
            readings.Add(Readings.DynamicRange);
        }
        else
        {
            double own = level.Only("signalDbm", "noiseFigureDb").Number("noiseFigureDb", 0, HighestNoiseFigureDb, DefaultNoiseFigureDb);
            double noiseFigureDb = context.NoiseFigureDb ?? own;
            level.Resolved["noiseFigureDb"] = noiseFigureDb;
            noiseDbmPerHz = ThermalDbmPerHz + noiseFigureDb;
            readings.Add(Readings.NoiseFigure(noiseFigureDb));
        }

        double snrDb = Math.Round(signalDbm - noiseDbmPerHz - Decibels.FromPower(occupiedHz), 3);
        if (Math.Abs(snrDb) > SignalLimits.HighestSnrDb)
        {
            throw level.Invalid("signalDbm", $"a level within {Numbers.Show(SignalLimits.HighestSnrDb)} dB of the noise");
        }

        return keys.Number("snrDb", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb, snrDb) == snrDb
            ? snrDb
            : throw keys.Invalid("snrDb", $"either snrDb or level, which gives {Numbers.Show(snrDb)} dB");
    }
}
