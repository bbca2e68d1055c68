using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Content;

/// <summary>
/// The statements that ISO/IEC 17025:2017 7.8.2 and 7.8.6 ask for: what the results cover, whose data they rest on, and by which rule.
/// </summary>
internal static class Scope
{
    public static IEnumerable<(string Label, string? Text)> Of(RunResults results) =>
    [
        ("Results apply to", "Only the item tested, as it was received, and only the rows that ran. The tool chose no sample of items."),
        ("Method", "Each row names the clause or source of its limits. "
            + (results.Settings.Playback is null
                ? "The tool makes or reads the signal as baseband samples, in place of a test system at the antenna connector. "
                : "The tool made the signal, with its fading and noise, as baseband samples for the laboratory to play to the station. ")
            + "Where the standard leaves a choice, its reading is listed in this report."),
        ("Customer's declaration", results.Settings.Declaration is { } declared
            ? $"Supplied by the customer, and not verified: {declared}. It decides which rows apply, so the verdict is not valid if it is wrong."
            : "None was supplied, so no row was left out on the customer's word."),
        ("From outside", results.Settings.ExportVersion is null
            ? null
            : "All results rest on answers that were obtained outside this tool and handed to it as a file."),
        ("Accreditation", "None is claimed. This report follows the list of contents in ISO/IEC 17025:2017 clause 7.8, which is no accreditation."),
    ];

    public static IEnumerable<(string Label, string? Text)> DecisionRule(Decision decision) =>
    [
        ("Decision rule", decision == Decision.SharedRisk
            ? "Shared risk. A receiver that is just at a limit passes that check about half the time, and fails it as often."
            : "Confident. A receiver that misses a limit passes a check with an interval in at most 5 % of runs. "
                + "One that meets the limit fails it in at most 0.1 %."),
        ("Guard band", "None: limits and SNRs are not moved for the uncertainty of the test system."),
    ];
}
