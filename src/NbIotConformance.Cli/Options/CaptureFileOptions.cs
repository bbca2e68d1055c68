using System.CommandLine;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Cli.Options;

/// <summary>The CAPTURE argument, and the options that say how to read it and which part.</summary>
internal sealed class CaptureFileOptions
{
    private const long LastSample = 1L << 53;

    private readonly Argument<string[]> paths = new("CAPTURE")
    {
        Description =
            "A SigMF, WAV, NumPy, MATLAB, R&S, GNU Radio, SDRangel, Signal Hound, VITA 49, text or headerless file, or one for each antenna",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<double?> sampleRate = NumberOptions.Real(
        "--sample-rate", "HZ", "The rate of a capture that states none", CaptureLimits.LowestRateHz, CaptureLimits.HighestRateHz);

    private readonly Option<string?> format = new("--format")
    {
        Description = "The sample type of a headerless file: cf32, sc16, cs8, cu8 or a SigMF datatype [default: the extension]",
        HelpName = "F",
    };

    private readonly Option<long?> antennas = NumberOptions.Whole(
        "--antennas", "N", "The antennas interleaved in a headerless file, or side by side in a text file", 1, CaptureLimits.Antennas);

    private readonly Option<long?> skipBytes =
        NumberOptions.Whole("--skip-bytes", "N", "The length of a header that is not read; 0 says that there is none", 0, LastSample);

    private readonly Option<long?> skipLines =
        NumberOptions.Whole("--skip-lines", "N", "The lines of a text file before its first sample", 0, CaptureLimits.TitleLines);

    private readonly Option<string?> columns = new("--columns")
    {
        Description = "The columns of a text file that are I and Q, by number from 1 or by title; or all, for values that alternate",
        HelpName = "I,Q",
    };

    private readonly Option<string?> numbers = new("--numbers")
    {
        Description = "How a text file writes numbers: point, comma, hex, bin or dec; hex12 is 12-bit two's complement",
        HelpName = "F",
    };

    private readonly Option<long?> start;
    private readonly Option<long?> samples =
        NumberOptions.Whole("--samples", "N", "How many of the capture's samples to use [default: all]", 1, LastSample);
    private readonly TuningOptions tuning;

    /// <param name="command">The command to add them to.</param>
    /// <param name="startMeaning">What --start-sample means to it.</param>
    public CaptureFileOptions(Command command, string startMeaning)
    {
        start = NumberOptions.Whole("--start-sample", "N", startMeaning, 0, LastSample);
        command.Add(paths);
        Array.ForEach<Option>([start, samples, sampleRate, format, antennas, skipBytes, skipLines, columns, numbers], command.Add);
        tuning = new TuningOptions(command);
    }

    public IReadOnlyList<string> Paths(ParseResult parsed) => parsed.GetValue(paths)!;

    public Capture Open(ParseResult parsed, bool verify = true) => Capture.Open(Paths(parsed), Options(parsed), verify);

    public CaptureOptions Options(ParseResult parsed) => tuning.Read(parsed) with
    {
        SampleRateHz = parsed.GetValue(sampleRate),
        Format = parsed.GetValue(format),
        Antennas = (int?)parsed.GetValue(antennas),
        SkipBytes = parsed.GetValue(skipBytes),
        SkipLines = (int?)parsed.GetValue(skipLines),
        Columns = parsed.GetValue(columns),
        Numbers = parsed.GetValue(numbers),
    };

    /// <summary>The start, if one was given, and the sample at which the chosen part ends.</summary>
    public (long? Start, long End) Part(ParseResult parsed, Capture capture)
    {
        long? first = parsed.GetValue(start), count = parsed.GetValue(samples);
        long end = (first ?? 0) + count ?? capture.Samples;
        return first >= capture.Samples ? throw PastEnd($"--start-sample {first} is")
            : end > capture.Samples ? throw PastEnd($"--samples {count} from sample {first ?? 0} runs")
            : (first, end);

        InputException PastEnd(string what) => new($"{capture.Name}: {what} past the end of the capture, which holds {capture.Samples} samples.");
    }
}
