using System.Text;

namespace NbIotConformance.Text.Files;

/// <summary>Replaces a file in one step, so that a kill or a full disk leaves the old one whole. It makes the folder if need be.</summary>
public static class OutputFile
{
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
