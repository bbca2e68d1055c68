using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Recordings;
using NbIotConformance.Receivers;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>Writes the command that runs one trial of a run again and saves its samples.</summary>
internal sealed record ReplayCommand(long Seed, ReceiverDescription Receiver, double? NoiseFigureDb = null)
{
    public Replay For(TestCase testCase, string series, IReadOnlyList<long> trials, double? snrDb)
    {
        bool builtIn = BuiltInReceivers.Families.Any(family =>
            family.Name == Receiver.Name.Split(':')[0] && Receiver.Spec.StartsWith(family.Name, StringComparison.OrdinalIgnoreCase));
        (string Option, string? Value)[] options =
        [
            ("--case", testCase.IsBuiltIn ? null : testCase.Id),
            ("--check", series),
            ("--trial", Numbers.Show(trials[0])),
            ("--seed", FormattableString.Invariant($"{Seed}")),
            ("--snr", snrDb is { } db && db != testCase.Plan.SnrDb ? Numbers.Show(db) : null),
            ("--noise-figure", NoiseFigureDb is { } figure ? Numbers.Show(figure) : null),
            .. AnnotatedRecording.OptionsOf(testCase),
            ("--receiver", Receiver.Spec),
            ("--sample-rate", builtIn && Receiver.SampleRateHz != SampleRates.LowestHz ? Numbers.Show(Receiver.SampleRateHz) : null),
            ("--out", "trial.sigmf-meta"),
        ];
        string cases = testCase.UserFile is { } file ? (file.StartsWith('-') ? "./" + file : file) : testCase.Id;
        var words = options.Where(pair => pair.Value is not null).Select(pair => $"{pair.Option} {ShellWord(pair.Value!)}");
        return new Replay(series, trials, $"nbiot replay {ShellWord(cases)} {string.Join(' ', words)}");
    }

    /// <summary>Quotes text so that a POSIX shell passes it on unchanged.</summary>
    public static string ShellWord(string text) =>
        text != "" && text.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-+./:=,".Contains(letter, StringComparison.Ordinal))
            ? text
            : $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
