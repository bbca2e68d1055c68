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

    public bool Blames(string? key) => key is not null && blamed.Contains(key);

    public void Skip(string? key, string title, string reason) => Steps.Add(new StepResult(channel, key, title, Verdict.Skipped, reason));

    public void SkipTheRest(string reason) => Skip(null, "the other steps", reason);

    public void Note(string? key, string title, Probe probe)
    {
        var verdict = probe.IsDeclined ? Verdict.Skipped : probe.HasBroken ? Verdict.Error : probe.Fails ? Verdict.Fail : Verdict.Pass;
        string detail = probe.IsDeclined ? $"Declined: {probe.Fault!.Message}" : probe.Fault?.Message ?? $"{Counts(probe)}.";
        Steps.Add(new StepResult(channel, key, title, verdict, detail));
    }

    /// <summary>Names the interface fault that cures a step, unless its key is named already.</summary>
    public void ReportFault(InterfaceFault fault, string title, Probe failing)
    {
        if (!Blames(fault.Key))
        {
            Add(fault.Key, failing, [Symptom(title, failing), $"It works if {fault.Cure}."], fault.Name);
        }
    }

    /// <summary>Reports a step that fails, with the key to blame if there is one.</summary>
    public void Report(string? key, string title, Probe failing, string? remark)
    {
        List<string> sentences = [Symptom(title, failing)];
        if (diagnosedKeys.Contains(key) && !failing.HasBroken)
        {
            sentences.AddRange(failing.Case.Plan.Describe([failing.Tally]).Diagnoses);
        }

        if (remark is not null)
        {
            sentences.Add(remark);
        }

        Add(key, failing, sentences, fault: null);
    }

    private static string Symptom(string title, Probe probe) =>
        probe.HasBroken ? $"The receiver broke on {title}. {probe.Fault!.Message}" : $"With {title}, {Counts(probe)}.";

    private void Add(string? key, Probe failing, IReadOnlyList<string> sentences, string? fault)
    {
        var (trial, reply) = failing.FirstFailure!.Value;
        Breakages.Add(new Breakage(key, sentences, failing.Case, trial) { InterfaceFault = fault, Reply = reply });
        if (key is not null)
        {
            blamed.Add(key);
        }
    }
}
