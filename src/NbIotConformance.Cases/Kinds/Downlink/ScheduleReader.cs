using NbIotConformance.Cases.Recordings;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Downlink;

/// <summary>Reads the case key `schedule`: the search spaces that say when a device is sent something. A receiver is told only the time.</summary>
internal static class ScheduleReader
{
    public const string Key = "schedule";

    // npdcch-StartSF-USS and npdcch-Offset-USS of TS 36.331, and the shortest period of TS 36.213 V19.3.0 16.6.
    private static readonly double[] PeriodFactors = [1.5, 2, 4, 8, 16, 32, 48, 64], Offsets = [0, 0.125, 0.25, 0.375];
    private const int ShortestPeriodMs = 4;

    /// <summary>Null without the key.</summary>
    public static Timetable? OfData(Fields caseKeys, TrialSource source)
    {
        if (!caseKeys.Has(Key))
        {
            return null;
        }

        var keys = caseKeys.Section(Key).Only("rMax", "g", "offset", "npdcchRepetitions", "delayIndex", "kOffsetMs");
        int most = keys.Choice("rMax", DownlinkRules.ControlRepetitions, count => Numbers.Show(count));
        var candidates = DownlinkRules.ControlRepetitions.Where(count => count <= most && 8 * count >= most);
        int repetitions = keys.Choice("npdcchRepetitions", candidates, count => Numbers.Show(count), Numbers.Show(most));
        (keys.Resolved["rMax"], keys.Resolved["npdcchRepetitions"]) = (most, repetitions);
        var spaces = ReadSpaces(caseKeys, keys, source.Scenario, most, repetitions);
        var starts = spaces.Transmissions(
            (NpdschConfig)source.Scenario.Signal.Config, keys.Integer("delayIndex", 0, 7, 0), keys.Integer("kOffsetMs", 0, 1023, 0));
        return new Timetable(starts, source.BlockStarts + source.HarqTransmissions);
    }

    /// <summary>The starts of the search spaces whose R_max is the signal's repetitions. Null without the key.</summary>
    public static Timetable? OfControl(Fields caseKeys, Scenario scenario)
    {
        if (!caseKeys.Has(Key))
        {
            return null;
        }

        var control = (NpdcchConfig)scenario.Signal.Config;
        var spaces = ReadSpaces(caseKeys, caseKeys.Section(Key).Only("g", "offset"), scenario, control.Repetitions, control.Repetitions);
        return new Timetable(spaces.Monitored(control), transmissions: 1);
    }

    private static SearchSpaces ReadSpaces(Fields caseKeys, Fields keys, Scenario scenario, int most, int repetitions)
    {
        var config = (ScheduledConfig)scenario.Signal.Config;
        if (caseKeys.Has(CaseCapture.Key) || config.DurationMs is not null || config.Rnti == DownlinkLayout.SystemInformationRnti)
        {
            throw caseKeys.Invalid(Key, "it without a capture, durationMs or system information, none of which can be moved in time");
        }

        if (config.Frame != 0 || config.Subframe != 0 || scenario.Signal.RandomKeys.Any(key => key.Name is "frame" or "subframe"))
        {
            throw caseKeys.Invalid(Key, "either it or signal.frame and signal.subframe, since both set the time; schedule: null takes it away");
        }

        var spaces = new SearchSpaces(
            most, OneOf(keys, "g", PeriodFactors, fallback: null), OneOf(keys, "offset", Offsets, fallback: 0), repetitions);
        return spaces.PeriodMs >= ShortestPeriodMs && spaces.Monitored(config).Count > 0
            ? spaces
            : throw keys.Invalid("g", "one with which some search space ends 4 ms or more before the next, or a device may ignore them all");
    }

    private static double OneOf(Fields keys, string key, double[] allowed, double? fallback)
    {
        double? value = keys.Find(key) switch { null => fallback, ScalarNode written => Numbers.Parse(written.Text!), _ => null };
        keys.Resolved[key] = value;
        return value is { } given && allowed.Contains(given)
            ? given
            : throw keys.Invalid(key, Wording.Or(allowed.Select(each => Numbers.Show(each))));
    }
}
