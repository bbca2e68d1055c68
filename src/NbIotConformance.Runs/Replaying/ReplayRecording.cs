using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Runs.Replaying;

/// <summary>Saves a replayed trial as SigMF. Its transmissions lie end to end, each under its own annotation.</summary>
public static class ReplayRecording
{
    /// <summary>Returns the path of the metadata, or null if the trial made no request.</summary>
    public static string? Save(TrialReplay replay, string description, string path)
    {
        if (replay.Requests is not [var first, ..])
        {
            return null;
        }

        int length = first.Samples.Length / first.Antennas;
        Iq[] samples = [.. Enumerable.Range(0, first.Antennas)
            .SelectMany(antenna => replay.Requests.SelectMany(request => request.Samples.Skip(antenna * length).Take(length)))];
        return SigMfWriter.Write(path, Waveform.Of(samples, first.Antennas, first.SampleRateHz) with
        {
            Description = description,
            Annotations =
            [
                .. replay.Requests.Select(
                    (request, index) => new CaptureAnnotation(((long)index * length) + request.StartSample, length - request.StartSample)
                {
                    Signal = request.Keys,
                    CarrierOffsetHz = replay.FrontEnd is { CarrierOffsetHz: not 0 and var offsetHz } ? offsetHz : null,
                    Label = replay.Truth is null ? AnnotatedRecording.NoiseOnlyLabel : null,
                }),
            ],
        });
    }
}
