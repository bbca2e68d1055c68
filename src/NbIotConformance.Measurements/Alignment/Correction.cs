using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Measurements.Alignment;

/// <summary>How what the user said of a capture differs from a window in which the burst decodes.</summary>
/// <param name="Given">The tuning that failed.</param>
/// <param name="GivenStart">The start that the user gave, if any.</param>
/// <param name="Found">The window that decodes.</param>
public sealed record Correction(CarrierTuning Given, long? GivenStart, RecordedWindow Found)
{
    // Further off than a base station's own receiver is asked to follow, by a wide margin.
    private const double GrossOffsetHz = 1000;

    /// <summary>Whether no receiver could be expected to decode the capture as it was described.</summary>
    public bool IsGross => Found.Tuning with { CarrierOffsetHz = 0 } != Given with { CarrierOffsetHz = 0 }
        || Math.Abs(Found.Tuning.CarrierOffsetHz - Given.CarrierOffsetHz) > GrossOffsetHz;

    /// <summary>The causes and their remedy, as options of a command. Null if nothing need change.</summary>
    public string? AsOptions => Describe(change => $"{change.Option} {change.Value}".TrimEnd(), " ");

    /// <summary>The same, as keys of `capture` in a case file.</summary>
    public string? AsKeys => Describe(change => $"{change.Key}: {(change.Value == "" ? "true" : change.Value)}", ", ");

    private string? Describe(Func<Change, string> write, string separator)
    {
        var changes = Changes().ToList();
        string causes = string.Join(", and ", changes.Select(change => change.Cause));
        return changes.Count == 0 ? null
            : $"{char.ToUpperInvariant(causes[0])}{causes[1..]}. The burst decodes with {string.Join(separator, changes.Select(write))}";
    }

    private IEnumerable<Change> Changes()
    {
        var (rateHz, offsetHz, mirrored) = Found.Tuning;
        if (mirrored != Given.Mirrored)
        {
            yield return mirrored
                ? new("the spectrum is mirrored (I and Q are swapped)", "--mirrored", "mirrored", "")
                : new("the spectrum is not mirrored", "--mirrored", "mirrored", "false");
        }

        if (rateHz != Given.SampleRateHz)
        {
            bool isStated = Found.Capture.Contents.SampleRateHz is not null || Found.Capture.IsRateForced;
            yield return new(
                $"the sample rate is {Numbers.Show(rateHz)} Hz, not {Numbers.Show(Given.SampleRateHz)}",
                isStated ? "--force-sample-rate" : "--sample-rate",
                isStated ? "forceSampleRateHz" : "sampleRateHz",
                Numbers.Show(rateHz));
        }

        if (offsetHz != Given.CarrierOffsetHz)
        {
            string cause = $"the carrier offset is about {Numbers.Show(offsetHz)} Hz, not {Numbers.Show(Given.CarrierOffsetHz)}";
            yield return new(cause, "--carrier-offset-hz", "carrierOffsetHz", Numbers.Show(offsetHz));
        }

        if (GivenStart is { } start && start != Found.StartSample)
        {
            yield return new(
                $"the burst starts at sample {Found.StartSample}, not {start}", "--start-sample", "startSample", Numbers.Show(Found.StartSample));
        }
    }

    private sealed record Change(string Cause, string Option, string Key, string Value);
}
