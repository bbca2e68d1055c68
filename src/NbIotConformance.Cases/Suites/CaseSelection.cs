using System.IO.Enumeration;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Cases.Suites;

/// <summary>The cases that a command line names: suites, id patterns, case files, annotated SigMF recordings and folders.</summary>
public sealed class CaseSelection
{
    private readonly List<TestCase> cases = [];
    private readonly Dictionary<string, TestCase> byId = [];
    private readonly HashSet<string> filesRead = [];
    private readonly List<string> patterns = [];
    private readonly List<string> folders = [];
    private readonly Catalog catalog;
    private readonly double? noiseFigureDb;
    private readonly CaptureOptions captureOptions;
    private bool hasRecordings;

    /// <summary>Reads and checks everything, so that bad input stops a command before anything runs.</summary>
    public CaseSelection(Catalog catalog, IEnumerable<string> selectors, double? noiseFigureDb = null, CaptureOptions? captureOptions = null)
    {
        (this.catalog, this.noiseFigureDb, this.captureOptions) = (catalog, noiseFigureDb, captureOptions ?? new CaptureOptions());
        foreach (string selector in selectors.DefaultIfEmpty(Catalog.DefaultSuite))
        {
            Select(selector);
        }

        if (!hasRecordings && this.captureOptions != new CaptureOptions())
        {
            throw new InputException(
                "--carrier-offset-hz, --mirrored, --force-sample-rate and --member apply to annotated SigMF recordings, and CASES names none. "
                + "In a case file, use the keys of capture.");
        }
    }

    private CaseSelection(IEnumerable<TestCase> read)
    {
        captureOptions = new CaptureOptions();
        read.ToList().ForEach(Add);
        catalog = cases.Count > 0 ? cases[0].Catalog : throw new InputException("There are no cases. Name at least one.");
    }

    /// <summary>In the order given, each once.</summary>
    public IReadOnlyList<TestCase> Cases => cases;

    /// <summary>The KEY=VALUE texts that were laid over every case.</summary>
    public IReadOnlyList<string> Overrides { get; private init; } = [];

    /// <summary>Whether it holds every case of each file that it draws on.</summary>
    public bool HasWholeFiles { get; private init; } = true;

    /// <summary>Cases that were read before.</summary>
    public static CaseSelection Of(params IEnumerable<TestCase> read) => new(read) { HasWholeFiles = false };

    /// <summary>The same cases with the keys of --set laid over each. A signal key passes over the channels that lack it.</summary>
    public CaseSelection With(IReadOnlyList<string> overrides)
    {
        if (overrides.Count == 0)
        {
            return this;
        }

        overrides.Select(KeyOverride.Parse).ToList().ForEach(layer => KeyOverride.RefuseBareSignalKey(layer, catalog));

        if (overrides.FirstOrDefault(text => !cases.Exists(testCase => KeyOverride.Covers(text, testCase.Id))) is { } idle)
        {
            throw new InputException($"--set is {Quoting.Quote(idle)}, whose pattern matches none of the cases, such as {cases[0].Id}.");
        }

        // A key that suits no case goes to all, so that the first of them says what is wrong with it.
        var forAll = overrides.Where(text => !cases.Exists(testCase => KeyOverride.Suits(text, testCase))).ToList();
        IEnumerable<string> For(TestCase testCase) => overrides.Where(text => forAll.Contains(text) || KeyOverride.Suits(text, testCase));
        var changed = new CaseSelection(cases.Select(testCase => testCase.With(For(testCase))))
        {
            Overrides = overrides,
            HasWholeFiles = HasWholeFiles,
        };
        changed.patterns.AddRange(patterns);
        changed.folders.AddRange(folders);
        return changed;
    }

    /// <summary>Whether a suite or a pattern of this selection would take in a case with this id, were there one.</summary>
    public bool WouldMatch(string id) => patterns.Any(pattern => Matches(pattern, id));

    /// <summary>Whether a folder of this selection would take in a case file of this name, were there one.</summary>
    public bool WouldRead(string file) => !file.Contains('\0', StringComparison.Ordinal) && file != ""
        && folders.Exists(folder => Path.GetFullPath(file).StartsWith(folder, StringComparison.Ordinal));

    // A pattern also takes in everything below it, so a suite's name is one.
    internal static bool Matches(string pattern, string id) =>
        FileSystemName.MatchesSimpleExpression(pattern, id) || FileSystemName.MatchesSimpleExpression(pattern.TrimEnd('/') + "/*", id);

    private static bool IsCaseFile(string path) => Path.GetExtension(path).ToUpperInvariant() is ".YAML" or ".YML";

    private void Select(string selector)
    {
        bool isSuite = catalog.Names.Contains(selector, StringComparer.OrdinalIgnoreCase);
        if (!isSuite && File.Exists(selector))
        {
            AddFile(selector);
        }
        else if (!isSuite && Directory.Exists(selector))
        {
            AddFolder(selector);
        }
        else
        {
            AddPattern(selector);
        }
    }

    private void AddFolder(string folder)
    {
        folders.Add(Path.GetFullPath(folder + Path.DirectorySeparatorChar));
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = InputLimits.Nesting };
        var files = Directory.EnumerateFiles(folder, "*", options).Order(StringComparer.Ordinal).ToList();
        var caseFiles = files.FindAll(IsCaseFile);
        caseFiles.ForEach(AddFile);

        // A recording without signal keys may be there for a case file to use.
        var recordings = files.FindAll(path => AnnotatedRecording.IsOne(path) && AnnotatedRecording.MayHoldSignals(path));
        if (recordings.Count(AddRecording) + caseFiles.Count == 0)
        {
            throw new InputException(
                $"{folder}: the folder holds no case files. Their names end in .yaml or .yml, or they are annotated SigMF recordings.");
        }
    }

    private void AddFile(string path)
    {
        path = SigMfNames.MetadataFor(path, captureOptions);
        if (AnnotatedRecording.IsOne(path))
        {
            if (!AddRecording(path))
            {
                throw new InputException(
                    $"{path}: no annotation holds signal keys as {SigMfNames.Signal}. Add them, or name the capture in a case file.");
            }
        }
        else if (filesRead.Add(Path.GetFullPath(path)))
        {
            CaseFile.Read(catalog, TextFile.Read(path), new() { NoiseFigureDb = noiseFigureDb }).ForEach(Add);
        }
    }

    // Returns whether it holds any case.
    private bool AddRecording(string path)
    {
        if (filesRead.Contains(Path.GetFullPath(path)))
        {
            return true;
        }

        var found = AnnotatedRecording.Read(catalog, path, captureOptions);
        found.ForEach(Add);
        hasRecordings |= found.Count > 0;
        return found.Count > 0 && filesRead.Add(Path.GetFullPath(path));
    }

    private void AddPattern(string pattern)
    {
        // Only the suites that the pattern can reach are read, which keeps the start quick.
        string fixedStart = Catalog.SuiteOf(pattern.Split('*', '?')[0]);
        var matching = catalog.Names.Where(name => name.StartsWith(fixedStart, StringComparison.OrdinalIgnoreCase))
            .SelectMany(name => catalog.Load(name, noiseFigureDb)).Where(row => Matches(pattern, row.Id)).ToList();
        if (matching.Count == 0)
        {
            var known = catalog.Names.SelectMany(name => catalog.Load(name)).Select(row => row.Id);
            var names = known.SelectMany(id => new[] { id, id[..id.LastIndexOf('/')] + "/*" }).Concat(catalog.Names).Distinct();
            throw new InputException(IsCaseFile(pattern) || AnnotatedRecording.IsOne(pattern)
                ? $"{pattern}: there is no such file."
                : $"{Quoting.Quote(pattern)} matches no suite, case, file or folder.{Wording.DidYouMean(pattern, names)} "
                    + $"The suites are {Wording.And(catalog.Names)}; "
                    + $"`nbiot list {ShellText.Word("*")}` shows every case.");
        }

        patterns.Add(pattern);
        matching.ForEach(Add);
    }

    private void Add(TestCase testCase)
    {
        if (byId.TryAdd(testCase.Id, testCase))
        {
            cases.Add(testCase);
        }
        else if (byId[testCase.Id] is var first && !ReferenceEquals(first, testCase))
        {
            throw testCase.Place.Error($"duplicate id {Quoting.Quote(testCase.Id)}: it is already used in {first.Place}. Give each case its own id.");
        }

        if (cases.Count > InputLimits.Cases)
        {
            throw testCase.Place.Error($"there are more cases than the limit of {InputLimits.Cases}. Run them in parts.");
        }
    }
}
