using NbIotConformance.Simulation.Channels;
using static System.FormattableString;

namespace NbIotConformance.Vectors.Playback;

/// <summary>What to set on the generator and on the station.</summary>
internal static class SettingsSheet
{
    public static string Of(Timeline timeline)
    {
        var levels = new PlaybackLevels(timeline);
        string head = Invariant($"""
            Playback {timeline.Blind.Settings.Name}: {timeline.DurationMs / 1000.0:0.00} s on {NumberText.Count(timeline.Antennas, "antenna")}.
            Use a cable or a shielded box, never the air.

            GENERATOR
              Sample rate   {timeline.SampleRateHz} Hz, with the NB-IoT uplink carrier at the centre
              Fading, noise Off: both are in the samples
              Level         {levels.WholeNoiseDbm:0.00} dBm at each connector between bursts: {PlaybackLevels.NoiseDbm} dBm of noise in 180 kHz.
                            A .wv file states the noise as its RMS, so enter this level, plus the loss of the cables.
                            For a radio: the noise is at {levels.NoiseDbfs:0} dBFS, so a tone of magnitude 1 must arrive at {levels.FullScaleDbm:0.00} dBm.
              Timing        Play once, all antennas together, on the station's reference clock. The first sample is the start of
                            hyperframe 0, frame 0. Marker 1 of a .wv file is high in the first subframe of every frame.

            STATION
              Log all that it receives, with the start of the occasion: timeMs, or hyperframe, frame and subframe.
              schedule.json lists the occasions. Each part begins and ends with {Timeline.MarksAtEachEnd} strong bursts that show the log to be whole.


            """);
        return head + string.Concat(timeline.Parts.Select(part => Describe(timeline, part)));
    }

    private static string Describe(Timeline timeline, Part part)
    {
        long firstMs = part.Occasions[0].TimeMs;
        var keys = SignalJson.ToJson(part.Config).Where(key => key.Key is not ("frame" or "slot")).Select(key => $"{key.Key} {key.Value}");
        string pattern = Replies.FormOf(part.Config).Shape switch
        {
            ReplyShape.Detections => Invariant($"Period {part.PeriodMs} ms; the preamble starts {firstMs % part.PeriodMs} ms into it."),
            ReplyShape.Blocks => Invariant($"Grant new data every {part.PeriodMs} ms, from the start of a frame, and never a retransmission."),
            ReplyShape.HarqAck => Invariant($"Expect HARQ feedback every {part.PeriodMs} ms, from the start of a frame."),
        };
        var signals = timeline.Blind.Cases
            .Where(testCase => testCase.Plan.Scenario is { SnrDb: not null } scenario && scenario.Signal.Config == part.Config)
            .Select(testCase => Invariant(
                $"    {PlainText.Line(testCase.Id)}: bursts at {PlaybackLevels.SignalDbm(testCase.Plan.Scenario!):0.0} dBm before fading\n"));
        return Invariant($"  From {firstMs} ms to {part.Occasions[^1].TimeMs} ms: {SignalNames.Describe(part.Config)}\n")
            + $"    {string.Join(", ", keys)}\n    {pattern}\n{string.Concat(signals)}\n";
    }
}
