using NbIotConformance.Captures.Metadata;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats;

/// <summary>Checks that the files of a capture and the user's options agree.</summary>
internal static class CaptureChecks
{
    public static void CheckOptions(CaptureOptions options)
    {
        CheckRate(options.SampleRateHz, "--sample-rate");
        CheckRate(options.ForcedSampleRateHz, "--force-sample-rate");
        if (options.Antennas is < 1 or > CaptureLimits.Antennas)
        {
            throw new InputException(Invariant($"--antennas is {options.Antennas}; it must be 1 to {CaptureLimits.Antennas}."));
        }

        if (options.SkipBytes < 0 || options.SkipLines is < 0 or > CaptureLimits.TitleLines)
        {
            throw new InputException(Invariant($"--skip-bytes must be 0 or more, and --skip-lines from 0 to {CaptureLimits.TitleLines}."));
        }

        if (options.CarrierOffsetHz is { } offsetHz && !double.IsFinite(offsetHz))
        {
            throw new InputException(Invariant($"--carrier-offset-hz is {offsetHz}; it must be a number of hertz."));
        }
    }

    /// <summary>Puts the antennas of several files side by side.</summary>
    public static CaptureContents Join(IReadOnlyList<(string Name, CaptureContents Contents)> parts)
    {
        var (firstName, first) = parts[0];
        foreach (var (name, part) in parts)
        {
            CheckRate(part.SampleRateHz, $"{name}: the sample rate");
            if (part.Tracks.Count == 0 || part.Tracks[0].Length == 0)
            {
                throw new InputException($"{name}: the file holds no samples.");
            }

            if (part.Tracks[0].Length != first.Tracks[0].Length)
            {
                throw new InputException(Invariant(
                    $"{name} holds {part.Tracks[0].Length} samples and {firstName} holds {first.Tracks[0].Length}. Antennas must have one length."));
            }
        }

        var rates = parts.Where(part => part.Contents.SampleRateHz is not null).DistinctBy(part => part.Contents.SampleRateHz).ToList();
        if (rates.Count > 1)
        {
            var each = rates.Select(part => Invariant($"{part.Name} is at {part.Contents.SampleRateHz} Hz"));
            throw new InputException($"{string.Join(" and ", each)}. Antennas must have one sample rate.");
        }

        var all = parts.Select(part => part.Contents).ToList();
        CaptureFormat.CheckAntennas(firstName, all.Sum(part => part.Tracks.Count));
        return first with
        {
            Tracks = [.. all.SelectMany(part => part.Tracks)],
            SampleRateHz = all.Max(part => part.SampleRateHz),
            IsCutShort = all.Exists(part => part.IsCutShort),
            TypeDoubt = all.Select(part => part.TypeDoubt).FirstOrDefault(doubt => doubt is not null),
            Checksums = [.. all.SelectMany(part => part.Checksums)],
            Warnings = [.. all.SelectMany(part => part.Warnings).Distinct()],
            Gaps = [.. all.SelectMany(part => part.Gaps).DistinctBy(gap => gap.BeforeSample).OrderBy(gap => gap.BeforeSample)],
        };
    }

    public static CarrierTuning ResolveTuning(string name, CaptureContents contents, CaptureOptions options)
    {
        double rateHz = options.ForcedSampleRateHz ?? contents.SampleRateHz ?? options.SampleRateHz
            ?? throw new InputException($"{name}: {contents.RateDoubt ?? "the file states no sample rate"}. Give it with --sample-rate HZ.");

        // Some formats round the rate to whole hertz or to single precision.
        const double SameRate = 1e-6;
        if (options.SampleRateHz is { } givenHz && Math.Abs(givenHz - rateHz) > SameRate * rateHz)
        {
            throw new InputException(options.ForcedSampleRateHz is null
                ? Invariant($"{name}: --sample-rate {givenHz} contradicts the file, which states {rateHz} Hz. ")
                    + "Leave the option out, or use --force-sample-rate if the file is wrong."
                : Invariant($"--sample-rate {givenHz} contradicts --force-sample-rate {rateHz}. Give one of them."));
        }

        return new CarrierTuning(rateHz, options.CarrierOffsetHz ?? contents.CarrierOffsetHz ?? 0, options.Mirrored);
    }

    private static void CheckRate(double? rateHz, string what)
    {
        if (rateHz is not (null or (>= CaptureLimits.LowestRateHz and <= CaptureLimits.HighestRateHz)))
        {
            throw new InputException(Invariant($"{what} is {rateHz} Hz; it must be from 1 Hz to {CaptureLimits.HighestRateHz / 1e9} GHz."));
        }
    }
}
