using System.Numerics.Tensors;
using NbIotConformance.Captures.Formats;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;
using static System.FormattableString;

namespace NbIotConformance.Captures;

/// <summary>An open IQ recording of one or more antennas. Samples stay in the file until they are read. Reading is thread-safe.</summary>
public sealed class Capture : IDisposable
{
    private const int ScanSamples = 1 << 14;

    private readonly OpenFiles files;
    private readonly CaptureOptions options;
    private readonly Lock flawLock = new();
    private (long First, long Last)? flaws;

    private Capture(string name, CaptureContents contents, CaptureOptions options, OpenFiles files)
    {
        (Name, Contents, this.options, this.files) = (name, contents, options, files);
        Samples = contents.Tracks[0].Length;
        Tuning = CaptureChecks.ResolveTuning(name, contents, options);
    }

    /// <summary>The path, as the user gave it.</summary>
    public string Name { get; }

    /// <summary>What the file says of itself.</summary>
    public CaptureContents Contents { get; }

    /// <summary>The rate and the carrier's place, from the metadata and the options together.</summary>
    public CarrierTuning Tuning { get; }

    public double SampleRateHz => Tuning.SampleRateHz;

    public int Antennas => Contents.Tracks.Count;

    /// <summary>The length of each antenna.</summary>
    public long Samples { get; }

    /// <summary>Every file that was opened, metadata included.</summary>
    public IReadOnlyList<string> Paths => files.Paths;

    /// <summary>What the reader warned of, and the values that are not numbers among the samples read so far.</summary>
    public IReadOnlyList<string> Warnings => Flaws is var (first, last)
        ? [.. Contents.Warnings,
            (first == last ? Invariant($"Sample {first} is") : Invariant($"Samples from {first} to {last} include values that are"))
            + " NaN, infinite or too large. Zeros stand in their place, and a burst that holds one is refused."]
        : Contents.Warnings;

    /// <summary>The first and the last sample that <see cref="ReadOrZero"/> has replaced.</summary>
    public (long First, long Last)? Flaws
    {
        get
        {
            lock (flawLock)
            {
                return flaws;
            }
        }
    }

    /// <summary>Whether the user overrode the rate.</summary>
    public bool IsRateForced => options.ForcedSampleRateHz is not null;

    /// <summary>Whether the user or the metadata says where the carrier lies.</summary>
    public bool IsCarrierStated => (options.CarrierOffsetHz ?? Contents.CarrierOffsetHz) is not null;

    public static Capture Open(string path, CaptureOptions? options = null) => Open([path], options ?? new CaptureOptions());

    /// <summary>Opens one file, or one file for each antenna.</summary>
    /// <param name="paths">The files.</param>
    /// <param name="options">What the user says about them.</param>
    /// <param name="verify">False if the caller will run <see cref="VerifyChecksums"/> itself, beside its own pass over the samples.</param>
    /// <exception cref="InputException">A file cannot be read, or the options contradict it.</exception>
    public static Capture Open(IReadOnlyList<string> paths, CaptureOptions options, bool verify = true)
    {
        var files = new OpenFiles();
        try
        {
            CaptureChecks.CheckOptions(options);
            var parts = paths.Select(path => (path, CaptureFormat.ReadFile(path, options, files))).ToList();
            var capture = new Capture(string.Join(", ", paths), CaptureChecks.Join(parts), options, files);
            if (verify)
            {
                capture.VerifyChecksums();
            }

            return capture;
        }
        catch
        {
            files.Dispose();
            throw;
        }
    }

    /// <summary>Presents samples that are not in a file as a capture.</summary>
    public static Capture Of(string name, Waveform waveform) => new(
        name, new CaptureContents("memory", SampleType.Cf32, waveform.Tracks) { SampleRateHz = waveform.SampleRateHz }, new CaptureOptions(),
        new OpenFiles());

    /// <summary>Reads samples as they are stored, with integers scaled to a full scale of 1. Samples outside the file are zero.</summary>
    /// <exception cref="InputException">A sample is not a number.</exception>
    public void Read(int antenna, long start, Span<Iq> samples)
    {
        if (!ReadStored(antenna, start, samples))
        {
            Refuse(antenna, start, samples, "Read the samples before it and after it apart.");
        }
    }

    /// <summary>As <see cref="Read"/>, for a search or a survey: a sample that is not a number is read as zero, and noted.</summary>
    public void ReadOrZero(int antenna, long start, Span<Iq> samples)
    {
        if (ReadStored(antenna, start, samples))
        {
            return;
        }

        // Under a wrong type no sample is right, so there is nothing to save.
        if (Contents.TypeDoubt is not null)
        {
            Refuse(antenna, start, samples, "");
        }

        lock (flawLock)
        {
            for (int n = 0; n < samples.Length; n++)
            {
                if (!IsNumber(samples[n]))
                {
                    samples[n] = default;
                    flaws = (Math.Min(flaws?.First ?? long.MaxValue, start + n), Math.Max(flaws?.Last ?? 0, start + n));
                }
            }
        }
    }

    /// <summary>Reads a stretch so that <see cref="Warnings"/> covers it.</summary>
    public void FindFlaws(long start, long end) => Scan(start, end, ReadOrZero);

    /// <exception cref="InputException">A sample of the burst is not a number, or is the one that the file cuts short.</exception>
    public void CheckBurst(long start, long end)
    {
        if (Contents.IsCutShort && end > Samples)
        {
            throw new InputException(Invariant($"{Name}: the file is cut short within the burst, at sample {Samples}. Choose another burst."));
        }

        Scan(start, end, (antenna, first, samples) =>
        {
            if (!ReadStored(antenna, first, samples))
            {
                Refuse(antenna, first, samples,
                    Invariant($"It lies within the burst that starts at sample {start}. Choose another with --start-sample."));
            }
        });
    }

    /// <summary>In words, each way in which the samples are not taken as the file has them.</summary>
    public IEnumerable<string> Corrections(CarrierTuning tuning)
    {
        string stated = Contents.SampleRateHz is { } statedHz ? $" from {Numbers.Show(statedHz)} Hz" : "";
        string?[] each =
        [
            options.SkipBytes > 0 ? Invariant($"{options.SkipBytes} bytes skipped") : null,
            options.ForcedFormat is null ? null : $"sample type forced to {Contents.SampleTypeName}",
            IsRateForced ? $"sample rate forced{stated} to {Numbers.Show(tuning.SampleRateHz)} Hz" : null,
            tuning.Mirrored ? "mirrored spectrum undone" : null,
            tuning.CarrierOffsetHz == 0 ? null : $"carrier offset of {Numbers.Show(tuning.CarrierOffsetHz)} Hz removed",
        ];
        return each.OfType<string>();
    }

    /// <exception cref="InputException">A file does not have the checksum that its metadata states.</exception>
    public void VerifyChecksums()
    {
        foreach (var check in Contents.Checksums)
        {
            check();
        }
    }

    public void Dispose() => files.Dispose();

    private static bool IsNumber(Iq sample) => Math.Abs(sample.I) <= CaptureLimits.Magnitude && Math.Abs(sample.Q) <= CaptureLimits.Magnitude;

    // False if a sample may not be a number. One fast sum clears nearly every block: NaN and huge values both fail the comparison.
    private bool ReadStored(int antenna, long start, Span<Iq> samples)
    {
        int before = (int)Math.Clamp(-start, 0, samples.Length);
        int inside = (int)Math.Clamp(Samples - (start + before), 0, samples.Length - before);
        samples[..before].Clear();
        samples[(before + inside)..].Clear();
        if (inside > 0)
        {
            Contents.Tracks[antenna].Read(start + before, samples.Slice(before, inside));
        }

        return TensorPrimitives.SumOfMagnitudes(IqMath.Floats(samples)) <= CaptureLimits.Magnitude;
    }

    private void Scan(long start, long end, Action<int, long, Span<Iq>> read)
    {
        if (Contents is { Type.Number.IsInteger: true, IsScaledToFullScale: true })
        {
            return;
        }

        var block = new Iq[ScanSamples];
        for (long first = Math.Max(0, start), last = Math.Min(end, Samples); first < last; first += block.Length)
        {
            for (int antenna = 0; antenna < Antennas; antenna++)
            {
                read(antenna, first, block.AsSpan(0, (int)Math.Min(block.Length, last - first)));
            }
        }
    }

    private void Refuse(int antenna, long start, ReadOnlySpan<Iq> samples, string remedy)
    {
        for (int n = 0; n < samples.Length; n++)
        {
            if (!IsNumber(samples[n]))
            {
                var (i, q) = (samples[n].I, samples[n].Q);
                string which = Antennas > 1 ? Invariant($" of antenna {antenna}") : "";
                string fault = float.IsNaN(i) || float.IsNaN(q) ? "NaN" : float.IsFinite(i + q) ? "too large to be a measurement" : "infinite";
                throw new InputException(
                    Invariant($"{Name}: sample {start + n}{which} is {fault}: {samples[n]}. {Contents.TypeDoubt ?? remedy}").TrimEnd());
            }
        }
    }
}
