using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Folders;

/// <summary>
/// Keeps the seed of --seed random out of a running run's folder, where the receiver's log and a CI's artifacts are.
/// It waits in the user's own data folder, so that a killed run can still be resumed.
/// </summary>
public sealed class SecretSeed(string runFolder)
{
    private const long Withheld = 0;

    private readonly string path = Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "nbiot",
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Path.TrimEndingDirectorySeparator(Path.GetFullPath(runFolder))))) + ".seed");

    private bool isKept;

    public bool WasShown => File.Exists(ShownPath);

    private string ShownPath => Path.ChangeExtension(path, ".shown");

    /// <summary>63 bits from the system's generator.</summary>
    public static long Draw() => BitConverter.ToInt64(RandomNumberGenerator.GetBytes(sizeof(long))) & long.MaxValue;

    /// <summary>Opens a new file that only its owner can read.</summary>
    public static FileStream CreatePrivateFile(string path)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        return new FileStream(path, options);
    }

    public static bool IsWithheldFrom(RunResults checkpoint) => checkpoint.Settings is { RandomSeed: true, Seed: Withheld };

    public RunResults Withhold(RunResults results)
    {
        if (results.Settings.RandomSeed != true)
        {
            return results;
        }

        if (!isKept)
        {
            isKept = true;
            Keep(results.Settings.Seed);
        }

        return WithSeed(results, Withheld);
    }

    public RunResults Restore(RunResults checkpoint) =>
        File.Exists(path) && long.TryParse(File.ReadAllText(path), NumberStyles.None, CultureInfo.InvariantCulture, out long seed)
            ? WithSeed(checkpoint, seed)
            : throw new InputException(
                $"{runFolder}: the random seed of this run is not in {path}. Resume it as the same user, in the same folder, or start again.");

    public void NoteShown()
    {
        if (File.Exists(path))
        {
            File.Create(ShownPath).Dispose();
        }
    }

    public void Forget()
    {
        if (File.Exists(path))
        {
            File.Delete(path);
            File.Delete(ShownPath);
        }
    }

    private static RunResults WithSeed(RunResults results, long seed)
    {
        var (before, after) = (ReplayCommand.SeedOption(results.Settings.Seed), ReplayCommand.SeedOption(seed));
        Replay Changed(Replay replay) => replay with { Command = replay.Command.Replace(before, after, StringComparison.Ordinal) };
        return results with
        {
            Settings = results.Settings with { Seed = seed },
            Cases = [.. results.Cases.Select(result => result with { Replays = [.. result.Replays.Select(Changed)] })],
        };
    }

    private void Keep(long seed)
    {
        try
        {
            Forget();
            using var file = CreatePrivateFile(path);
            file.Write(Encoding.ASCII.GetBytes(seed.ToString(CultureInfo.InvariantCulture)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A user without a home folder can still run. Only resuming after a kill needs the file, and says so.
        }
    }
}
