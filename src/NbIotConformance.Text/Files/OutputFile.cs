using System.Text;

namespace NbIotConformance.Text.Files;

/// <summary>Replaces a file in one step, so that a kill or a full disk leaves the old one whole. It makes the folder if need be.</summary>
public static class OutputFile
{
    public const string SizeLimitText =
        "The file would pass the limit on the size of files. Raise that limit (ulimit -f), or write to another file system.";

    private const int PauseMs = 50;

    private static readonly int Tries = OperatingSystem.IsWindows() ? 40 : 1;

    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, Action<Stream> write)
    {
        string partial = $"{path}.{Path.GetRandomFileName()}.partial";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(partial))!);
            using (var stream = File.Create(partial, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            Insist(() => File.Move(partial, path, overwrite: true), Tries);
        }
        catch (Exception failure) when (IsOverSizeLimit(failure))
        {
            throw new InputException($"{path}: cannot write it. {SizeLimitText}", failure);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string cause = failure.Message.Replace(partial, path, StringComparison.Ordinal);
            string remedy = OperatingSystem.IsWindows() && File.Exists(path) ? " If another program has it open, close it there." : "";
            throw new InputException($"{path}: cannot write it: {cause}{remedy}", failure);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    /// <summary>.NET reports the system's EFBIG as an argument that is out of range.</summary>
    public static bool IsOverSizeLimit(Exception error) =>
        error is ArgumentOutOfRangeException { ParamName: "value" } && error.Message.Contains("file system", StringComparison.Ordinal);

    public static void Delete(string path) => Insist(() => File.Delete(path), Tries);

    /// <summary>
    /// Windows cannot replace or delete a file that is open, and virus scanners and indexers open every new one for a moment.
    /// A run replaces its checkpoint every second, and must not end for that.
    /// </summary>
    internal static void Insist(Action change, int tries)
    {
        for (int tried = 1; ; tried++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception failure) when (tried < tries && failure is IOException or UnauthorizedAccessException)
            {
                Thread.Sleep(PauseMs);
            }
        }
    }
}
