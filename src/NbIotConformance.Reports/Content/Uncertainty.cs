using NbIotConformance.Engine.Results;
using static System.FormattableString;

namespace NbIotConformance.Reports.Content;

/// <summary>
/// The test system's uncertainty, which TS 36.141 V18.3.0 4.1.3 asks a report to give. The figures are bounds that tests hold the
/// simulation to; docs/appendix/validation.md has the method.
/// </summary>
internal static class Uncertainty
{
    public const double SignalPowerDb = 0.1, NoisePowerDb = 0.02;

    /// <summary>What fading adds: the mean power of the taps, and holding them for a moment.</summary>
    public const double TapPowerDb = 0.13, TapHoldDb = 0.09;

    public const double DelayNs = 1;

    private const double SnrDb = SignalPowerDb + NoisePowerDb, FadedSnrDb = SnrDb + TapPowerDb + TapHoldDb;

    public static IEnumerable<(string Label, string? Text)> Of(RunResults results)
    {
        // What it allows holds for terrestrial base stations alone.
        bool isOfGround = results.Specifications.Any(document => document.Split(' ') is [_, "36.104" or "36.141", ..]);
        yield return ("SNR", Invariant($"Within ±{SnrDb:0.00} dB in the simulation, and ±{FadedSnrDb:0.00} dB in the mean with fading.")
            + (isOfGround ? " TS 36.141 4.1.2.3 allows a test system ±0.3 dB and ±0.6 dB." : ""));
        yield return ("Delay", Invariant($"Within ±{DelayNs} ns for a simulated burst and each of its echoes.")
            + (isOfGround ? " That clause allows ±5 ns." : ""));
        yield return ("Basis", "These are bounds from the tool's own tests against theory, added linearly, and not a calibration. "
            + "The uncertainty from the number of trials is each check's interval."
            + (results.ToolVersion == ToolBuild.Version
                ? ""
                : " The results are from another version of the tool, for which the bounds may not hold."));
        string[] excluded = [.. Excluded(results)];
        yield return ("Not covered", excluded.Length > 0 ? string.Join(' ', excluded) : null);
    }

    private static IEnumerable<string> Excluded(RunResults results)
    {
        if (results.Settings.ExportVersion is not null)
        {
            yield return "Whatever lay between the samples and the receiver, such as a generator, a radio and cables: the laboratory must add that.";
        }

        if (results.Cases.Any(CaptureCorrections.UsesCapture))
        {
            yield return "Rows that use a capture, whose own level and delay are estimated from its samples.";
        }

        if (results.Cases.Any(result => result is { Applicable: true, NoiseFigureDb: not null }))
        {
            yield return "The noise figure, which is assumed and not measured.";
        }

        if (results.Cases.Any(result => !result.AsksReceiver))
        {
            yield return "Rows in which no receiver took part.";
        }
    }
}
