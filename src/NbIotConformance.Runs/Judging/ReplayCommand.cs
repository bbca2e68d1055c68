using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Runs.Judging;

/// <summary>Writes the command that runs one trial of a run again and saves its samples.</summary>
public sealed class ReplayCommand(RunSettings settings, ReceiverDescription tested)
{
    // The receiver that answered an export is out of reach, so a replay shows the truth beside the reference receiver's answer.
    private readonly ReceiverDescription receiver = settings.ExportVersion is null
        ? tested
        : tested with { Spec = ReferenceBehind(tested.FrontEnd), Name = ReceiverCatalog.DefaultName };

    /// <summary>False for a playback, whose frame clock `replay` lacks, and for an export at a rate that the reference receiver lacks.</summary>
    public bool CanRepeat => settings.Playback is null && (settings.ExportVersion is null || SampleRates.All.Contains(receiver.SampleRateHz));

    public static string SeedOption(long seed) => FormattableString.Invariant($" --seed {seed} ");

    /// <summary>Null if neither a command nor the library can make the trial again for this receiver.</summary>
    public Replay? For(TestCase testCase, string series, IReadOnlyList<long> trials, double? snrDb, double? interfererDbm = null, long? seed = null)
    {
        if (receiver.Spec.StartsWith(ReceiverDescription.InProcessPrefix, StringComparison.Ordinal))
        {
            bool isAsLoaded = snrDb == testCase.Plan.SnrDb && interfererDbm is null && settings.Set is null && testCase.ReplayKeys.Count == 0;
            return isAsLoaded && testCase.SeriesOf(series).Source is not null
                ? new Replay(series, trials, LibraryCall(testCase, series, trials[0], seed ?? settings.Seed))
                : null;
        }

        var overrides = (settings.Set ?? []).Where(text => KeyOverride.Suits(text, testCase))
            .Union(testCase.FadesPerBlock ? [TestCase.PerBlockFading] : []).Union(testCase.ReplayKeys);
        bool needsRate = ReceiverCatalog.IsBuiltIn(receiver.Spec, receiver.SelfName()) && SampleRates.All.Skip(1).Contains(receiver.SampleRateHz);
        (string Option, string? Value)[] options =
        [
            ("--case", testCase.IsBuiltIn ? null : testCase.Id),
            ("--check", series),
            ("--trial", Numbers.Show(trials[0])),
            ("--seed", FormattableString.Invariant($"{seed ?? settings.Seed}")),
            ("--snr", snrDb is { } db && db != testCase.Plan.SnrDb ? Numbers.Show(db) : null),
            ("--noise-figure", testCase.Plan.Scenario?.NoiseFigureDb is { } figure ? Numbers.Show(figure) : null),
            .. overrides.Select(text => ("--set", (string?)text)),
            ("--set", interfererDbm is { } dbm ? FormattableString.Invariant($"blocker.levelDbm={dbm}") : null),
            .. AnnotatedRecording.OptionsOf(testCase),
            ("--receiver", testCase.Plan.Signal is null ? null : ShellText.ReceiverSpec(receiver.Spec)),
            ("--sample-rate", needsRate ? Numbers.Show(receiver.SampleRateHz) : null),
            ("--out", "trial.sigmf-meta"),
        ];
        string cases = testCase.UserFile is { } file ? (file.StartsWith('-') ? "./" + file : file) : testCase.Id;
        var words = options.Where(pair => pair.Value is not null).Select(pair => $"{pair.Option} {ShellText.Word(pair.Value!)}");
        return new Replay(series, trials, $"nbiot replay {ShellText.Word(cases)} {string.Join(' ', words)}");
    }

    private static string LibraryCall(TestCase testCase, string series, long trial, long seed)
    {
        static string Literal(string text) =>
            $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
        string row = testCase.UserFile is { } file
            ? $"Load({Literal(file)}).Single(row => row.Id == {Literal(testCase.Id)})"
            : $"Load({Literal(testCase.Id)})[0]";
        return FormattableString.Invariant($"HarnessCase.{row}.Draw({trial}, {Literal(series)}, seed: {seed})");
    }

    private static string ReferenceBehind(ReceiverFrontEnd? frontEnd) =>
        frontEnd is null ? ReceiverCatalog.DefaultName : $"{ReceiverCatalog.DefaultName}:{string.Join(',', FrontEndKeys.Write(frontEnd))}";
}
