using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Measurements.Alignment;
using NbIotConformance.Measurements.Uplink;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Recordings;

/// <summary>The case key `capture`: a burst in a recording, checked before anything runs.</summary>
internal sealed class CaseCapture
{
    public const string Key = "capture";

    /// <summary>What follows the file's name in the place of a case that comes from a SigMF annotation.</summary>
    public const string AnnotationPlace = ", annotation ";

    public const double LastSample = 9e15;

    private readonly IReadOnlyList<string> paths;
    private readonly CaptureOptions options;
    private readonly Place place;
    private readonly CarrierTuning tuning;

    private CaseCapture(Fields keys, CaseContext context, SignalSpec signal)
    {
        keys.Only(
            "path", "format", "forceFormat", "sampleRateHz", "forceSampleRateHz", "carrierOffsetHz", "mirrored", "antennas", "member", "startSample",
            "skipBytes", "skipLines", "columns", "numbers");
        KeepsMistuning = context.KeepsMistuning;
        (Signal, place) = (signal, keys.Find("path")?.Place ?? keys.Place);
        var names = keys.Find("path") is ListNode
            ? keys.TextList("path")
            : [keys.Text("path", allowed: "the capture's file, or a list with one for each antenna")];
        paths = names.Count > 0 && !names.Any(name => name.Contains('\0', StringComparison.Ordinal))
            ? [.. names.Select(name => Path.Combine(context.Folder, name))]
            : throw keys.Invalid("path", "the names of one or more files");
        options = ReadOptions(keys);
        double? start = keys.OptionalNumber("startSample", 0, LastSample);
        if (start is { } given && !double.IsInteger(given))
        {
            throw keys.Invalid("startSample", "a whole number of samples");
        }

        var capture = AtPlace(() => Cached.Capture);
        Antennas = capture.Antennas;
        tuning = capture.Tuning with { CarrierOffsetHz = options.CarrierOffsetHz ?? capture.Tuning.CarrierOffsetHz, Mirrored = options.Mirrored };
        GivenStart = (long?)start;
        StartSample = GivenStart ?? AtPlace(Search);
        keys.Resolved["carrierOffsetHz"] = tuning.CarrierOffsetHz;
        keys.Resolved["startSample"] = StartSample;
        AtPlace(CheckWindow);
    }

    private CaseCapture(CaseCapture first, Place place, SignalSpec signal, long startSample)
    {
        (paths, options, tuning, Antennas, KeepsMistuning) = (first.paths, first.options, first.tuning, first.Antennas, first.KeepsMistuning);
        (this.place, Signal, StartSample, GivenStart) = (place, signal, startSample, startSample);
        AtPlace(CheckWindow);
    }

    public SignalSpec Signal { get; }

    public int Antennas { get; }

    /// <inheritdoc cref="CaseContext.KeepsMistuning"/>
    public bool KeepsMistuning { get; }

    /// <summary>The burst's nominal start, as given or as found.</summary>
    public long StartSample { get; }

    /// <summary>Null if it was searched for.</summary>
    public long? GivenStart { get; }

    public IReadOnlyList<InputFile> Files => Cached.Files.Value;

    /// <summary>"as recorded", or each correction that was made to the samples.</summary>
    public string Treatment => Corrections.Length == 0 ? "as recorded" : $"recorded, with {Corrections}";

    /// <summary>The corrections, and what the capture's reader warned of.</summary>
    public IReadOnlyList<string> Notes =>
        [.. Corrections.Length == 0 ? [] : (string[])[$"The capture was corrected: {Corrections}."], .. Cached.Capture.Warnings.Select(Reword)];

    public RecordedWindow Window => new(Cached.Capture, Signal.Config, tuning, StartSample);

    private string Corrections => string.Join(", ", Cached.Capture.Corrections(tuning));

    private bool IsAnnotation => place.File.Contains(AnnotationPlace, StringComparison.Ordinal);

    private CachedCapture Cached => CaptureCache.Take(paths, options);

    /// <summary>Reads `capture` from a case whose signal is <paramref name="signal"/>.</summary>
    public static CaseCapture Read(Fields caseKeys, CaseContext context, SignalSpec signal) => caseKeys.Has(Key)
        ? new(caseKeys.Section(Key), context, signal)
        : throw caseKeys.Invalid(Key, "{path: FILE, startSample: N}, with carrierOffsetHz if the carrier is off centre");

    /// <summary>A burst cannot be judged without what was sent.</summary>
    public static SignalSpec RequireTruth(Fields signalKeys, SignalSpec signal)
    {
        var (key, allowed) = Replies.FormOf(signal.Config).TruthKey;
        return signal.HasTruth ? signal : throw signalKeys.Invalid(key, allowed + ": a capture's truth cannot be drawn at random");
    }

    /// <summary>Another burst of the same recording.</summary>
    public CaseCapture With(Place otherPlace, SignalSpec signal, long startSample) => new(this, otherPlace, signal, startSample);

    public BurstLocator Locator() => new(Cached.Capture, Signal);

    /// <summary>A change to the keys under which the burst decodes, if there is one.</summary>
    public Correction? Diagnose(BurstLocator locator) => AtPlace(Diagnosis(locator).Find);

    /// <summary>A correction in the words that work where the case was written: keys in a case file, and options for annotations.</summary>
    public string? Advice(Correction? correction) => IsAnnotation && correction?.AsOptions is { } text ? Reword(text) : correction?.AsKeys;

    /// <summary>The signal keys that blind analysis finds to be wrong, or the correction, or both where either would do.</summary>
    public string? AdviceWithKeys(Correction? correction, long? startSample)
    {
        var wrong = WrongKeys.Find(Cached.Capture, Signal, tuning, startSample, Cached.Capture.Samples);
        string? keys = IsAnnotation ? wrong?.AsOptions(tuning) : wrong?.AsKeys(tuning);
        return Advice(correction) is not { } advice ? (keys is null ? null : $"The signal keys are wrong. {keys}")
            : wrong is { IsCertain: true } && !Replies.FormOf(Signal.Config).HasCrc ? $"The signal keys are wrong. {keys}"
            : wrong is not null ? $"{advice}. {(wrong.IsCertain ? "But" : "Or else")} the signal keys are wrong. {keys}"
            : advice;
    }

    public CaptureDiagnosis Diagnosis(BurstLocator locator) => new(locator, tuning, StartSample, locator.Capture.Samples);

    public InputException Error(string message) => place.Error($"{string.Join(", ", paths)}: {message}");

    /// <summary>Adds the place in the case file to whatever is wrong with the capture.</summary>
    public T AtPlace<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (AlignmentException error)
        {
            throw Error($"{error.Message} {AdviceWithKeys(error.Correction, GivenStart) ?? error.Remedy}");
        }
        catch (InputException error) when (!error.Message.StartsWith(place.ToString(), StringComparison.Ordinal))
        {
            throw place.Error(Reword(error.Message));
        }
    }

    private static CaptureOptions ReadOptions(Fields keys) => new()
    {
        Format = keys.Has("format") ? keys.Text("format") : null,
        SampleRateHz = keys.OptionalNumber("sampleRateHz", CaptureLimits.LowestRateHz, CaptureLimits.HighestRateHz),
        ForcedSampleRateHz = keys.OptionalNumber("forceSampleRateHz", CaptureLimits.LowestRateHz, CaptureLimits.HighestRateHz),
        CarrierOffsetHz = keys.OptionalNumber("carrierOffsetHz", -CaptureLimits.HighestRateHz, CaptureLimits.HighestRateHz),
        Mirrored = keys.Has("mirrored") && keys.Flag("mirrored"),
        Antennas = keys.Has("antennas") ? keys.Integer("antennas", 1, SignalLimits.Antennas) : null,
        Member = keys.Has("member") ? keys.Text("member") : null,
        ForcedFormat = keys.Has("forceFormat") ? keys.Text("forceFormat") : null,
        SkipBytes = keys.Has("skipBytes") ? keys.Integer("skipBytes", 0, int.MaxValue) : null,
        SkipLines = keys.Has("skipLines") ? keys.Integer("skipLines", 0, CaptureLimits.TitleLines) : null,
        Columns = keys.Find("columns") is ListNode ? string.Join(',', keys.TextList("columns")) : keys.Has("columns") ? keys.Text("columns") : null,
        Numbers = keys.Has("numbers") ? keys.Text("numbers") : null,
    };

    private string Reword(string message) => IsAnnotation ? CaptureHints.ForAnnotations(message) : CaptureHints.ForCaseFile(message);

    private long Search()
    {
        var locator = Locator();
        locator.WindowAt(tuning, 0).Check(locator.Capture.Samples);
        return locator.Locate(tuning, 0, locator.Capture.Samples)?.Window.StartSample ?? throw Error(
            "the search found no such burst. " + (AdviceWithKeys(new CaptureDiagnosis(locator, tuning, null, locator.Capture.Samples).Find(), null)
                ?? "Give startSample."));
    }

    private int CheckWindow()
    {
        var window = Window;
        try
        {
            window.Check(window.Capture.Samples);
        }
        catch (InputException refusal) when (Antennas <= SignalLimits.Antennas && AdviceWithKeys(null, GivenStart) is { } advice)
        {
            throw new InputException($"{refusal.Message} {advice}", refusal);
        }

        window.CheckSamples();
        return window.Gap is { } gap
            ? throw Error($"the recorder lost {gap.LostSamples} samples within the burst, before sample {gap.BeforeSample}. Choose another burst.")
            : window.Extract(SampleRates.LowestHz).Length;
    }
}
