using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Runs.Folders;

/// <summary>
/// An output folder, held by one command at a time. While a run goes on, its state is kept beside results.json rather than in it,
/// so that a run that is killed leaves the folder's earlier results whole.
/// </summary>
public sealed class RunFolder : IDisposable
{
    private readonly FileStream hold;
    private readonly SecretSeed secretSeed;

    /// <summary>Finds out before any work is done whether its results can be kept. The system lets go when the process ends.</summary>
    public RunFolder(string path)
    {
        Name = path;
        try
        {
            Directory.CreateDirectory(path);
            File.Create(In($".{Guid.NewGuid():N}.tmp"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--out is '{path}', which cannot be written as a folder. {error.Message} Name another.", error);
        }

        try
        {
            hold = new FileStream(In(".nbiot.lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException error)
        {
            throw new InputException($"--out is '{path}', which another run is writing to. Wait for it to end, or name another folder.", error);
        }

        secretSeed = new SecretSeed(path);
    }

    /// <summary>As the user gave it.</summary>
    public string Name { get; }

    private string CheckpointPath => In("checkpoint.json");

    /// <summary>Reads the baseline of a run that will write to this folder.</summary>
    public static Baseline ReadBaseline(Catalog catalog, string given, double? toleranceDb, string? outFolder)
    {
        var baseline = Baseline.Read(catalog, given, toleranceDb);
        return WouldReplace(outFolder, given)
            ? throw new InputException(
                $"{ResultsFile.PathIn(given)}: this run would overwrite its own baseline. Copy the baseline elsewhere, or use another --out.")
            : baseline;
    }

    /// <summary>Whether a run that writes to this folder takes the place of these results.</summary>
    public static bool WouldReplace(string? outFolder, string results) => outFolder is [_, ..] && results != ""
        && Path.GetFullPath(ResultsFile.PathIn(results)) == Path.GetFullPath(ResultsFile.PathIn(outFolder));

    /// <summary>Whether these are of a recording that failed or was interrupted, and would take the place of a whole baseline here.</summary>
    public bool WouldSpoilBaseline(RunResults results)
    {
        try
        {
            return results is { Settings.Purpose: Purpose.Record, ExitCode: not ExitCodes.Passed }
                && ResultsFile.Read(Name) is { Settings.Purpose: Purpose.Record, ExitCode: ExitCodes.Passed }
                    or { Settings: { Purpose: Purpose.Conformance, Margin: true }, Complete: true };
        }
        catch (InputException)
        {
            // What is missing or unreadable is no baseline.
            return false;
        }
    }

    /// <summary>The latest state of a run in this folder, or null if none has started.</summary>
    public SavedRun? ReadState(Catalog catalog)
    {
        if (File.Exists(CheckpointPath))
        {
            var checkpoint = StoredResults.Read(catalog, CheckpointPath);
            return SecretSeed.IsWithheldFrom(checkpoint)
                ? new SavedRun(secretSeed.Restore(checkpoint), CheckpointPath) { IsSeedUnseen = !secretSeed.WasShown }
                : new SavedRun(checkpoint, CheckpointPath);
        }

        return File.Exists(In(ResultsJson.FileName)) ? new SavedRun(StoredResults.Read(catalog, Name), In(ResultsJson.FileName)) : null;
    }

    public void SaveCheckpoint(RunResults results) => ResultsFile.Write(secretSeed.Withhold(results), CheckpointPath);

    /// <summary>Call it before the results are printed. If they then cannot be written, the checkpoint outlives the secret.</summary>
    public void NoteSeedShown() => secretSeed.NoteShown();

    /// <summary>Call it once results.json is written.</summary>
    public void DropCheckpoint()
    {
        OutputFile.Delete(CheckpointPath);
        secretSeed.Forget();
    }

    public void Dispose() => hold.Dispose();

    private string In(string name) => Path.Combine(Name, name);
}
