using System.Numerics.Tensors;
using NbIotConformance.Captures.Formats;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Captures;

/// <summary>An open IQ recording of one or more antennas. Samples stay in the file until they are read. Reading is thread-safe.</summary>
public sealed class Capture : IDisposable
{
    private readonly OpenFiles files;

    private Capture(string name, CaptureContents contents, CaptureOptions options, OpenFiles files)
    {
        (Name, Contents, this.files) = (name, contents, files);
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
        int before = (int)Math.Clamp(-start, 0, samples.Length);
        int inside = (int)Math.Clamp(Samples - (start + before), 0, samples.Length - before);
        samples[..before].Clear();
        samples[(before + inside)..].Clear();
        if (inside > 0)
        {
            Contents.Tracks[antenna].Read(start + before, samples.Slice(before, inside));
            CheckFinite(antenna, start + before, samples.Slice(before, inside));
        }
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

    private void CheckFinite(int antenna, long start, ReadOnlySpan<Iq> samples)
    {
        // One fast sum clears nearly every block: NaN and huge values both fail the comparison.
        var values = IqMath.Floats(samples);
        if (TensorPrimitives.SumOfMagnitudes(values) <= CaptureLimits.Magnitude)
        {
            return;
        }

        for (int i = 0; i < values.Length; i++)
        {
            if (!(Math.Abs(values[i]) <= CaptureLimits.Magnitude))
            {
                string which = Antennas > 1 ? $" of antenna {antenna}" : "";
                string fault = float.IsNaN(values[i]) ? "NaN" : float.IsInfinity(values[i]) ? "infinite" : "too large to be a measurement";
                string remedy = Contents.IsHeaderless
                    ? string.Join(
                        " ", Contents.Warnings.DefaultIfEmpty($"If the samples are not {Contents.SampleTypeName}, name their type with --format."))
                    : "The file is damaged, or its header names the wrong sample type.";
                throw new InputException(
                    FormattableString.Invariant($"{Name}: sample {start + (i / 2)}{which} is {fault}: {samples[i / 2]}. {remedy}"));
            }
        }
    }
}
