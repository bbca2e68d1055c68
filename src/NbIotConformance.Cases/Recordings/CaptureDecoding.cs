using System.Text.Json.Nodes;
using NbIotConformance.Captures;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Measurements.Alignment;
using NbIotConformance.Measurements.Uplink;
using NbIotConformance.Simulation.Channels;
using static System.FormattableString;

namespace NbIotConformance.Cases.Recordings;

/// <summary>One burst of a capture, found if need be, and put to a receiver.</summary>
public sealed class CaptureDecoding
{
    // A burst whose start is given needs no pass over a long file, so only this much either side of it is checked for NaN.
    private const int NearbySamples = 1 << 21;

    private readonly BurstLocator locator;
    private readonly RecordedWindow window;
    private readonly LocatedBurst? located;
    private readonly long? givenStart;
    private readonly long end;
    private (bool IsDetected, bool IsTruth)? answer;

    /// <param name="capture">The recording.</param>
    /// <param name="signal">The burst. Its truth, if it has one, never reaches the receiver.</param>
    /// <param name="startSample">Its nominal start, or null to search for it.</param>
    /// <param name="end">The sample at which the chosen part of the capture ends.</param>
    public CaptureDecoding(Capture capture, SignalSpec signal, long? startSample, long end)
    {
        (locator, givenStart, this.end) = (new BurstLocator(capture, signal), startSample, end);
        window = new RecordedWindow(capture, signal.Config, capture.Tuning, startSample ?? 0);
        CheckFits();
        located = startSample is null ? locator.Locate(capture.Tuning, 0, end) : null;

        // At an alias of its frequency a burst may also fit at a wrong time.
        window = located is null ? window : located.Window with { StartSample = (locator.Unaliased(located.Window) ?? located.Window).StartSample };
        if (startSample is not null || located is not null)
        {
            window.CheckSamples();
        }

        capture.FindFlaws(window.StartSample - NearbySamples, window.StartSample + NearbySamples);
    }

    /// <summary>The receiver's reply as the protocol has it, with startSample added.</summary>
    /// <exception cref="ReceiverException">The receiver crashed, hung or broke the protocol.</exception>
    public JsonObject Ask(ReceiverSource receiver)
    {
        // The pool is what guards against a receiver that hangs.
        using var pool = new TrialPool(receiver, seed: 0, jobs: 1, CancellationToken.None);
        pool.Greet();
        JsonObject? json = null;
        json = pool.RunOnce(Run) switch
        {
            null => json!,
            DeclinedException declined => Replies.Unsupported(declined.Message),
            var error => throw error,
        };
        json["startSample"] = window.StartSample;
        return json;

        void Run(Bench bench)
        {
            var reply = bench.Receiver.Ask(window.RequestFor(bench.Receiver.Info));
            answer = (Replies.IsDetected(window.Config, reply), Replies.IsTruth(locator.Signal, reply));
            json = Replies.ToJson(window.Config, reply);
        }
    }

    /// <summary>What the user should know about the answer that <see cref="Ask"/> gave. After a failure this tries the usual causes.</summary>
    public IEnumerable<string> Remarks()
    {
        bool isLost = givenStart is null && located is null;
        if (isLost)
        {
            yield return "The search found no such burst, so the receiver was given the start of the capture.";
        }

        if (window.Gap is { } gap)
        {
            yield return Invariant(
                $"{gap.LostSamples} samples were lost within the burst, before sample {gap.BeforeSample}; zeros stand in their place.");
        }

        if (answer is not var (isDetected, isTruth))
        {
            yield break;
        }

        var wrong = (isDetected && Replies.FormOf(window.Config).HasCrc) || (!isLost && locator.IsPlainlyThere(window)) ? null : FindWrongKeys();
        string? explanation = wrong is { IsCertain: true } ? null : Explain(isDetected, isTruth, isLost, hasOtherCause: wrong is not null);
        if (wrong is not null)
        {
            string lead = explanation is null ? "The signal keys are wrong." : "Either the next note applies, or the signal keys are wrong.";
            yield return $"{lead} {wrong.AsOptions(window.Tuning)}";
        }

        if (explanation is not null)
        {
            yield return explanation;
        }
    }

    // Other bursts have the same pilots, so where the search has put it says little.
    private WrongKeys? FindWrongKeys() => WrongKeys.Find(window.Capture, locator.Signal, window.Tuning, givenStart, end)
        ?? (givenStart is null && located is not null && window.StartSample > WrongKeys.FirstS * window.Tuning.SampleRateHz
            ? WrongKeys.Find(window.Capture, locator.Signal, window.Tuning, window.StartSample, end)
            : null);

    private string? Explain(bool isDetected, bool isTruth, bool isLost, bool hasOtherCause)
    {
        bool mayBeAlias = !isLost && (locator.Search.Signal.Hops || locator.Decodes(window));
        if (mayBeAlias && new CaptureDiagnosis(locator, window.Tuning, givenStart, end).FindAlias(window) is { } alias)
        {
            string symptom = locator.Search.Signal.Hops ? "The capture is mistuned" : "Only a sidelobe of the burst lies at this offset";
            return $"{symptom}. {alias.AsOptions}";
        }

        if (isTruth)
        {
            return null;
        }

        string? contrary = isDetected && locator.Signal.HasTruth ? "The answer is not the truth that the signal file gives." : null;
        if ((isDetected && Replies.FormOf(window.Config).HasCrc) || (!isLost && locator.Confirms(window)))
        {
            return isDetected ? contrary : "The reference receiver decodes these samples, so the capture and the signal keys are in order.";
        }

        string? remedy = new CaptureDiagnosis(locator, window.Tuning, givenStart, end).Find()?.AsOptions;
        if (remedy is not null || isDetected || hasOtherCause)
        {
            return remedy ?? contrary;
        }

        return located is not null || (!isLost && locator.MatchAt(window) is not null)
            ? "The burst's known symbols fit here, but it does not decode. Check rnti, frame, slot, rv and the block size; or it is too weak."
            : "No mirroring, carrier offset or other sample rate makes it decode. Check the signal keys; `nbiot inspect` lists the bursts.";
    }

    // A rate that is too high makes a whole burst look too long for its file, so the refusal names the true one if it can.
    private void CheckFits()
    {
        try
        {
            window.Check(end);
        }
        catch (InputException refusal) when (window.Capture.Antennas <= SignalLimits.Antennas && window.StartSample < end)
        {
            var correction = new CaptureDiagnosis(locator, window.Tuning, givenStart, end).Find();
            string? advice = correction is { IsGross: true } ? correction.AsOptions : FindWrongKeys()?.AsOptions(window.Tuning);
            throw advice is null ? refusal : new InputException($"{refusal.Message}\n{advice}", refusal);
        }
    }
}
