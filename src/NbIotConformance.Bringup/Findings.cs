using NbIotConformance.Engine.Results;
using static System.FormattableString;

namespace NbIotConformance.Bringup;

/// <summary>What the bring-up of one channel has found so far, put into words.</summary>
internal sealed class Findings(PhysicalChannel channel, IReadOnlyList<string> diagnosedKeys)
{
    public const string EasiestTitle = "the easiest burst";

    private readonly HashSet<string> blamed = [];

    public List<StepResult> Steps { get; } = [];

    public List<Breakage> Breakages { get; } = [];

    public static string Counts(Probe probe) => Invariant($"{probe.Failures} of {probe.Trials} trials fail");

    public static string Symptom(string title, Probe probe) =>
        probe.HasBroken ? $"The receiver broke on {title}. {probe.Fault!.Message}" : $"With {title}, {Counts(probe)}.";

    public bool Blames(string? key) => key is not null && blamed.Contains(key);

    public void Skip(string? key, string title, string reason) => Note(key, title, Verdict.Skipped, reason);

    public void SkipTheRest(string reason) => Skip(null, "the other steps", reason);

    public void Note(string? key, string title, Verdict verdict, string detail) => Steps.Add(new StepResult(channel, key, title, verdict, detail));

    public void Note(string? key, string title, Probe probe)
    {
        var verdict = probe.IsDeclined ? Verdict.Skipped : probe.HasBroken ? Verdict.Error : probe.Fails ? Verdict.Fail : Verdict.Pass;
        Note(key, title, verdict, probe.IsDeclined ? $"Declined: {probe.Fault!.Message}" : probe.Fault?.Message ?? $"{Counts(probe)}.");
    }

    /// <summary>Takes back the failure of the latest step, which says nothing of its key.</summary>
    public void Doubt(string reason) => Steps[^1] = Steps[^1] with { Verdict = Verdict.Inconclusive, Detail = $"{Steps[^1].Detail} {reason}" };

    /// <summary>Names the interface fault that cures a step.</summary>
    public void ReportFault(InterfaceFault fault, string title, Probe failing, Reproduction again) =>
        Add(fault.Key, again, [Symptom(title, failing), $"It works if {fault.Cure}."], fault.Name);

    /// <summary>Reports a step that fails, with the key to blame if there is one.</summary>
    public void Report(string? key, string title, Probe failing, Reproduction again, string? remark, string? fault = null)
    {
        var diagnoses = diagnosedKeys.Contains(key) && !failing.HasBroken ? failing.Case.Plan.Describe([failing.Tally]).Diagnoses : [];
        Add(key, again, [Symptom(title, failing), .. diagnoses, .. remark is null ? [] : new[] { remark }], fault);
    }

    /// <summary>Reports a failure that did not come again, or only after many trials. No key can be named for it.</summary>
    public void ReportErratic(string title, Probe failing, Reproduction again) => Report(null, title, failing, again, again.IsConfirmed
        ? "A fresh instance of the receiver gets this right at first. It fails after many bursts, so no key is named."
        : "That did not happen again on a fresh instance of the receiver, so no key is named, and the command may pass.");

    /// <summary>Adds a finding, unless its key has one already. Only one that is confirmed names its key.</summary>
    public void Add(string? key, Reproduction again, IReadOnlyList<string> sentences, string? fault = null, bool followsClock = false)
    {
        if (Blames(key))
        {
            return;
        }

        key = again.IsConfirmed ? key : null;
        var (trial, reply) = again.Probe.FirstFailure!.Value;
        Breakages.Add(new Breakage(key, sentences, again.Probe.Case, trial)
        {
            InterfaceFault = key is null ? null : fault,
            Reply = reply,
            IsConfirmed = again.IsConfirmed,
            Before = again.Before,
            Trials = again.Trials,
            FollowsFrameClock = followsClock,
        });
        if (key is not null)
        {
            blamed.Add(key);
        }
    }
}
