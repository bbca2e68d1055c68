using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Vectors.Export;

/// <summary>What a receiver that was not attached made of blind trials: a vendor's answers, or a station's log.</summary>
public interface IAnswers
{
    IReadOnlyList<InputFile> Files { get; }

    /// <summary>Null unless the trials were played.</summary>
    PlaybackSettings? Playback { get; }

    /// <summary>Those that count.</summary>
    IReadOnlyList<BlindTrial> Trials { get; }

    /// <summary>What a reader of the report must know about the answers.</summary>
    IEnumerable<Reading> Readings { get; }

    /// <summary>Null if the answer is missing. Transmissions count from 1.</summary>
    ReceiverReply? Find(BlindTrial trial, int transmission);

    /// <summary>The false alarms outside every trial, each of which counts as one more noise-only trial of this series.</summary>
    long FalseAlarmsBeside(BlindSeries series) => 0;

    /// <summary>Once all trials are scored.</summary>
    AnswerCounts Counts();

    /// <summary>Why the answers allow no verdict on a case, or null.</summary>
    string? WhyIncomplete(TestCase testCase);
}
