using NbIotConformance.Phy.Nprach;
using NbIotConformance.Simulation.Channels.Nprach;

namespace NbIotConformance.Simulation.Channels.Cells;

/// <summary>A cell's NPRACH resources under the names of TS 36.331 NPRACH-ConfigSIB-NB, for whoever configures a station.</summary>
public static class CellSettings
{
    /// <summary>With the format 0 resource that format 2 needs beside it, where the carrier has room for one.</summary>
    public static IEnumerable<Setting> Of(CellResources cell)
    {
        var all = Whole(cell);
        if (all.FirstOrDefault(resource => !ResourceRules.IsAdditional(resource)) is { } first)
        {
            yield return first.Duplex == Duplex.Tdd
                ? new("subframeAssignment", $"sa{first.UlDlConfiguration}")
                : new("nprach-CP-Length", first.Format == NprachFormat.Format0 ? "us66dot7" : "us266dot7");
        }

        foreach (var setting in all.OrderBy(ResourceRules.IsAdditional).SelectMany(Of))
        {
            yield return setting;
        }
    }

    /// <summary>The subframes of the 1024 frames in which an occasion begins or ends, on the cell's resources that a signal is not sent on.</summary>
    /// <remarks>With a preamble's number within the carrier, only resources that have it count, and none if the signal's own has it too.</remarks>
    public static HashSet<int> SubframesBeside(SignalConfig signal, CellResources cell, int? rapid = null) =>
    [
        .. from resource in Whole(cell)
           where rapid is not { } number || (Has(ResourceTimes.PreambleOf(resource), number) && !Has(signal, number))
           where !ResourceTimes.PreambleOf(resource).Equals(signal is NprachConfig own ? own with { CellId = 0, SegmentRepetitions = null } : null)
           let lengthMs = (int)Math.Ceiling(ResourceTimes.LengthMs(resource))
           from period in Enumerable.Range(0, (ResourceTimes.CycleMs + resource.PeriodMs - 1) / resource.PeriodMs)
           from afterMs in new[] { 0, lengthMs - 1, lengthMs }
           select ((period * resource.PeriodMs) + ResourceTimes.FirstMs(resource.Duplex, resource.StartMs) + afterMs) % ResourceTimes.CycleMs,
    ];

    /// <summary>Why these resources cannot be on an anchor carrier, and what can, or null.</summary>
    public static string? WhyNotOnAnchor(CellResources cell)
    {
        if (!LacksUsualResource(cell) || WithUsualResource(cell) is not null)
        {
            return null;
        }

        var longer = ResourceRules.PeriodsMs(Duplex.Fdd, NprachFormat.Format2).Where(periodMs => periodMs > cell[0].PeriodMs)
            .Select(periodMs => WithUsualResource([cell[0] with { PeriodMs = periodMs }])).FirstOrDefault(whole => whole is not null);
        return $"Format 2 with {NumberText.Count(cell[0].Repetitions, "repetition")} every {cell[0].PeriodMs} ms needs a non-anchor carrier. "
            + "An anchor carrier also has a format 0 or 1 resource with those repetitions, and there is no time left for it."
            + (longer is null
                ? ""
                : $" For the anchor, play it with a --cell file that holds {CellKeys.Name}: {CellKeys.ToJson(longer).ToJsonString()}");
    }

    private static bool Has(SignalConfig signal, int rapid) =>
        signal is NprachConfig resource && rapid >= resource.SubcarrierOffset && rapid < resource.SubcarrierOffset + resource.Subcarriers;

    private static CellResources Whole(CellResources cell) => LacksUsualResource(cell) && WithUsualResource(cell) is { } whole ? whole : cell;

    private static bool LacksUsualResource(CellResources cell) => cell is [var only] && ResourceRules.IsAdditional(only);

    // Format 2 takes its repetitions from a format 0 or 1 resource, and never overlaps that in time on one carrier.
    private static CellResources? WithUsualResource(CellResources cell) =>
        (from periodMs in ResourceRules.PeriodsMs(Duplex.Fdd, NprachFormat.Format0)
         where periodMs >= Math.Min(cell[0].PeriodMs, 2560) && ResourceTimes.CycleMs % periodMs == 0
         from startMs in ResourceRules.StartsMs(Duplex.Fdd)
         let usual = new NprachResource { Repetitions = cell[0].Repetitions, PeriodMs = periodMs, StartMs = startMs }
         where ResourceRules.Check(usual) is null
         select CellResources.Create([usual, cell[0]])).FirstOrDefault(whole => ResourceRules.CheckTogether(whole) is null);

    private static IEnumerable<Setting> Of(NprachResource resource)
    {
        bool isAdditional = ResourceRules.IsAdditional(resource), isTdd = resource.Duplex == Duplex.Tdd;
        if (isTdd)
        {
            yield return new("nprach-PreambleFormat", $"fmt{NprachChannel.NameOf(resource.Format)}");
        }

        yield return new(isAdditional ? "nprach-ParametersListFmt2" : isTdd ? "nprach-ParametersListTDD" : "nprach-ParametersList", "an entry with");
        yield return new("  nprach-Periodicity", $"ms{resource.PeriodMs}");
        yield return new("  nprach-StartTime", $"ms{resource.StartMs}");
        yield return new("  nprach-SubcarrierOffset", $"n{resource.SubcarrierOffset}");
        yield return new("  nprach-NumSubcarriers", $"n{resource.Subcarriers}");
        yield return new(
            "  numRepetitionsPerPreambleAttempt", $"n{resource.Repetitions}{(isAdditional ? ", from the matching format 0 or 1 entry" : "")}");
    }
}
