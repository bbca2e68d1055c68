using NbIotConformance.Phy;

namespace NbIotConformance.Captures.Storage;

/// <summary>Writes a file that the user named, with its folder. A failure is the user's to mend, and leaves an older file whole.</summary>
internal static class OutputFile
{
    public static void Write(string path, Action<Stream> write)
    {
        string partial = $"{path}.{Path.GetRandomFileName()}.partial";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(partial))!);
            using (var stream = File.Create(partial, 1 << 16))
            {
                write(stream);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot write it: {failure.Message.Replace(partial, path, StringComparison.Ordinal)}", failure);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }
}
