namespace NbIotConformance.Simulation.Channels;

/// <summary>One change to the easiest burst.</summary>
/// <param name="Key">The case key that is at fault if this change breaks the receiver.</param>
/// <param name="Change">The keys that it sets.</param>
/// <param name="Given">The keys without which the change would have no effect. They alone must work before the change is blamed.</param>
public sealed record Step(string Key, string Change, string Given = "")
{
    /// <summary>For people.</summary>
    public string Title { get; init; } = Describe(Change) + (Given == "" ? "" : $" with {Describe(Given)}");

    /// <summary>Of another start: whether it has so much less energy than the easiest burst that no steps can follow it.</summary>
    public bool IsHarder { get; init; }

    /// <summary>Of another start: whether it has the value of the standard's rows, which a receiver may have built in for some bursts only.</summary>
    public bool IsOfRows { get; init; }

    /// <summary>A key that it does not set, but whose fault would fail it too.</summary>
    public string? Needs { get; init; }

    /// <summary>Other ways to try the same thing. The first is taken that is valid, changes the samples and needs nothing that is broken.</summary>
    public IReadOnlyList<Step> Or { get; init; } = [];

    /// <summary>Keys without their paths, for people: "cellId 17, antennas 2".</summary>
    public static string Describe(string keys) => string.Join(", ", keys.Split("; ", StringSplitOptions.RemoveEmptyEntries)
        .Select(entry => entry.Split('=')).Select(pair => $"{pair[0].Split('.')[^1]} {(pair[1] == "null" ? "random" : pair[1])}"));
}

/// <summary>The pauses within a long burst.</summary>
/// <param name="LengthMs">Of each.</param>
/// <param name="Rule">When they come, as a sentence without its full stop.</param>
/// <param name="Bursts">For each rule, the keys of a burst that reaches a pause if it is repeated often enough.</param>
public sealed record GapPlan(int LengthMs, string Rule, IReadOnlyList<Step> Bursts)
{
    public const string Key = "gap";
}

/// <summary>What the bring-up of one channel sends, in the order in which it is sent.</summary>
public sealed record BringupPlan
{
    /// <summary>The keys of a whole case, written as for --set: "signal.cellId=17; antennas=2". The value null takes a key away.</summary>
    public required string Easiest { get; init; }

    /// <summary>The key of the step that sends noise alone, if there is one.</summary>
    public string? FalseAlarmKey { get; init; }

    /// <summary>The keys beside which the diagnosis of the case's kind helps. Beside the others, a guess from the symptom would mislead.</summary>
    public IReadOnlyList<string> DiagnosedKeys { get; init; } = [];

    /// <summary>The keys that start a burst anywhere on the frame clock, if its keys say where it starts.</summary>
    public string? AnyTime { get; init; }

    /// <summary>What to tell a receiver whose failures follow the frame clock.</summary>
    public string? ClockAdvice { get; init; }

    /// <summary>The same for one that has declared its cell.</summary>
    public string? CellAdvice { get; init; }

    /// <summary>Null if a long burst does not pause.</summary>
    public GapPlan? Gaps { get; init; }

    /// <summary>Bursts that are as easy, for a receiver that declines the easiest or fails on it.</summary>
    /// <remarks>More signal comes first, since most of the others would also cure a receiver that merely lacks sensitivity.</remarks>
    public required IReadOnlyList<Step> OtherStarts { get; init; }

    /// <summary>The easiest burst with other content. An interface fault that is the real cause cures it too.</summary>
    public required string OtherContent { get; init; }

    /// <summary>The easiest burst on other subcarriers.</summary>
    public required string OtherPlace { get; init; }

    /// <summary>The steps at the SNR of the easiest burst.</summary>
    public required IReadOnlyList<Step> Strong { get; init; }

    /// <summary>The steps that a strong burst would pass by part of its energy, given an SNR at which the easiest burst mostly fails.</summary>
    public required Func<double, IReadOnlyList<Step>> Combining { get; init; }

    /// <summary>The steps at other SNRs, which a fault in combining would fail too, and those whose failure would hide such a fault.</summary>
    public required IReadOnlyList<Step> Last { get; init; }
}
