using NbIotConformance.Engine.Results;
using static System.FormattableString;

namespace NbIotConformance.Vectors.Bringup;

/// <summary>What the bring-up of one channel has found so far, put into words.</summary>
internal sealed class Findings(UplinkChannel channel)
{
    public const string EasiestTitle = "the easiest burst";

    private readonly HashSet<string> blamed = [];

    public List<StepResult> Steps { get; } = [];

    public List<Breakage> Breakages { get; } = [];

    public static string Counts(Probe probe) => Invariant($"{probe.Failures} of {probe.Trials} trials fail");

    public bool Blames(string key) => blamed.Contains(key);

    public void Skip(string? key, string title, string reason) => Steps.Add(new StepResult(channel, key, title, Verdict.Skipped, reason));

    public void SkipTheRest(string reason) => Skip(null, "the other steps", reason);

    public void Note(string? key, string title, Probe probe)
    {
        var verdict = probe.IsDeclined ? Verdict.Skipped : probe.HasBroken ? Verdict.Error : probe.Fails ? Verdict.Fail : Verdict.Pass;
        string detail = probe.IsDeclined ? $"Declined: {probe.Fault!.Message}" : probe.Fault?.Message ?? $"{Counts(probe)}.";
        Steps.Add(new StepResult(channel, key, title, verdict, detail));
    }

    /// <summary>Names the slip that cures a step, unless its key is named already.</summary>
    public void ReportSlip(Slip slip, string title, Probe failing)
    {
        if (!Blames(slip.Key))
        {
            Add(slip.Key, failing, [Symptom(title, failing), $"It works if {slip.Cure}."], slip.Name);
        }
    }

    /// <summary>Reports a step that fails, with the key to blame if there is one.</summary>
    public void Report(string? key, string title, Probe failing, string? remark)
    {
        List<string> sentences = [Symptom(title, failing)];

        // The kinds' other diagnoses are guesses from the symptom alone, and would mislead beside a key that is known.
        if (key is Ladders.TimingError or "delayUs" && channel == UplinkChannel.Nprach && !failing.HasBroken)
        {
            sentences.AddRange(failing.Case.Plan.Describe([failing.Tally]).Diagnoses);
        }

        if (remark is not null)
        {
            sentences.Add(remark);
        }

        Add(key, failing, sentences, slip: null);
    }

    private static string Symptom(string title, Probe probe) =>
        probe.HasBroken ? $"The receiver broke on {title}. {probe.Fault!.Message}" : $"With {title}, {Counts(probe)}.";

    private void Add(string? key, Probe failing, IReadOnlyList<string> sentences, string? slip)
    {
        var (trial, reply) = failing.FirstFailure!.Value;
        Breakages.Add(new Breakage(key, sentences, failing.Case, trial) { Slip = slip, Reply = reply });
        if (key is not null)
        {
            blamed.Add(key);
        }
    }
}
