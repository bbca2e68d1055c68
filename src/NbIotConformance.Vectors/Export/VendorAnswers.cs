using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Export;

/// <summary>A vendor's answers to an export. One that is missing counts as the worst.</summary>
public sealed class VendorAnswers(BlindTrials blind, TextFile file) : IAnswers
{
    private readonly AnswerSheet sheet = AnswerSheet.Read(file, blind.Trials);

    public IReadOnlyList<InputFile> Files { get; } = [file.AsInput];

    public PlaybackSettings? Playback => null;

    public IReadOnlyList<BlindTrial> Trials => blind.Trials;

    public IEnumerable<Reading> Readings { get; } =
    [
        new(
            "Blind vectors",
            "The receiver was not attached: it answered exported recordings, each scaled to one mean level. "
            + "A missing answer counts as the worst one. "
            + "All transmissions of a HARQ trial were exported at once, so that an answer used no later transmission rests on the vendor's word. "
            + "This report shows the seed, so the export is no longer blind to anyone who has read it."),
    ];

    public ReceiverReply? Find(BlindTrial trial, int transmission) => sheet.Find(trial, transmission);

    public AnswerCounts Counts() => sheet.Counts();

    public string? WhyIncomplete(TestCase testCase) => null;
}
