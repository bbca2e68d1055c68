using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Margins;
using NbIotConformance.Phy;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>
/// A run's output folder. While the run goes on, its state is kept beside results.json rather than in it,
/// so that a run that is killed leaves the folder's earlier results whole.
/// </summary>
internal sealed class RunFolder(string path)
{
    private string ResultsPath => Path.Combine(path, ResultsFile.Name);

    private string CheckpointPath => Path.Combine(path, "checkpoint.json");

    public Baseline ReadBaseline(string given, double toleranceDb)
    {
        var results = ResultsFile.Read(given);
        string file = Directory.Exists(given) ? Path.Combine(given, ResultsFile.Name) : given;
        if (Path.GetFullPath(file) == Path.GetFullPath(ResultsPath))
        {
            throw new InputException($"{file}: this run would overwrite its own baseline. Copy the baseline elsewhere, or use another --out.");
        }

        return new Baseline(results, FileHash.Of(file), toleranceDb);
    }

    /// <summary>The latest state of a run in this folder, or null if none has started.</summary>
    public (RunResults Results, string Path)? ReadState() =>
        new[] { CheckpointPath, ResultsPath }.FirstOrDefault(File.Exists) is { } file ? (ResultsFile.Read(file), file) : null;

    public void SaveCheckpoint(RunResults results) => ResultsFile.Write(results, CheckpointPath);

    /// <summary>Call it once results.json is written.</summary>
    public void DropCheckpoint() => File.Delete(CheckpointPath);
}
