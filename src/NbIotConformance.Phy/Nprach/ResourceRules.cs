using System.Numerics;
using static System.FormattableString;

namespace NbIotConformance.Phy.Nprach;

/// <summary>Which NPRACH resources a cell can configure (TS 36.331 Release 19 NPRACH-ConfigSIB-NB).</summary>
/// <remarks>The standard lists the values. That an occasion starts within its period, and is no longer than it, is this project's reading.</remarks>
public static class ResourceRules
{
    // maxNPRACH-Resources-NB-r13, once for formats 0 and 1 and once more for FDD format 2.
    private const int MostResources = 3;

    private static readonly int[] FddPeriodsMs = [40, 80, 160, 240, 320, 640, 1280, 2560];
    private static readonly int[] Format2PeriodsMs = Doubling(40, 5120), TddPeriodsMs = Doubling(80, 10_240);
    private static readonly int[] FddStartsMs = Doubling(8, 1024), TddStartsMs = Doubling(10, 5120);
    private static readonly int[] FddRepetitions = Doubling(1, 128), TddRepetitions = Doubling(1, 1024);

    public static IReadOnlyList<int> PeriodsMs(Duplex duplex, NprachFormat format) =>
        duplex == Duplex.Tdd ? TddPeriodsMs : format == NprachFormat.Format2 ? Format2PeriodsMs : FddPeriodsMs;

    public static IReadOnlyList<int> StartsMs(Duplex duplex) => duplex == Duplex.Tdd ? TddStartsMs : FddStartsMs;

    /// <summary>Whether it is of FDD format 2, which a cell has in addition to its others.</summary>
    public static bool IsAdditional(NprachResource resource) => resource is { Duplex: Duplex.Fdd, Format: NprachFormat.Format2 };

    /// <summary>The first thing that the standard forbids, or null.</summary>
    public static SignalProblem? Check(NprachResource resource)
    {
        var problem = NprachRules.Check(ResourceTimes.PreambleOf(resource) with { Repetitions = 1 })
            ?? SignalProblem.UnlessOneOf("repetitions", resource.Repetitions, resource.Duplex == Duplex.Tdd ? TddRepetitions : FddRepetitions);
        if (problem is not null)
        {
            return problem;
        }

        double lengthMs = ResourceTimes.LengthMs(resource);
        int[] periodsMs = [.. PeriodsMs(resource.Duplex, resource.Format).Where(periodMs => periodMs >= lengthMs)];
        if (periodsMs.Length == 0)
        {
            return new("repetitions", "fewer, since no period holds so many in this uplink-downlink configuration");
        }

        int[] startsMs = [.. StartsMs(resource.Duplex).Where(startMs => startMs < resource.PeriodMs)];
        return SignalProblem.UnlessOneOf(
            "periodMs", resource.PeriodMs, periodsMs, Invariant($"with this format, for an occasion of {lengthMs:0.#} ms"))
            ?? SignalProblem.UnlessOneOf("startMs", resource.StartMs, startsMs, $"in a period of {resource.PeriodMs} ms");
    }

    /// <summary>What to use in place of resources that one carrier cannot have together, or null. Each must be valid by itself.</summary>
    public static string? CheckTogether(CellResources resources)
    {
        List<NprachResource> additional = [.. resources.Where(IsAdditional)], usual = [.. resources.Where(resource => !IsAdditional(resource))];
        if (resources.DistinctBy(resource => (resource.Duplex, resource.UlDlConfiguration)).Count() > 1)
        {
            return "one duplex mode and one uplink-downlink configuration for all resources";
        }

        if (usual.Count > MostResources || additional.Count > MostResources)
        {
            return $"at most {MostResources} resources, and {MostResources} more of FDD format 2";
        }

        if (usual.Count == 0 || additional.Count == 0)
        {
            return null;
        }

        if (!additional.TrueForAll(resource => usual.Exists(other => other.Repetitions == resource.Repetitions)))
        {
            return "the repetitions of a format 0 or 1 resource for each format 2 resource, which takes them from it";
        }

        bool overlapInTime = ResourceTimes.BusySubframes(usual).Zip(ResourceTimes.BusySubframes(additional)).Contains((true, true));
        return overlapInTime ? "periods and start times at which format 2 does not overlap format 0 or 1 in time" : null;
    }

    private static int[] Doubling(int lowest, int highest) =>
        [.. Enumerable.Range(0, BitOperations.Log2((uint)(highest / lowest)) + 1).Select(step => lowest << step)];
}
