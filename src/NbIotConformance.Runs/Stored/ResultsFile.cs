using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;

namespace NbIotConformance.Runs.Stored;

/// <summary>Reads and writes results.json.</summary>
internal static class ResultsFile
{
    /// <summary>About the most that one array holds. The most cases that a run may have, each with a CCDF, take a tenth of it.</summary>
    public const int MaxBytes = 2000 << 20;

    /// <summary>The file that a path means: itself, or the results.json in it.</summary>
    public static string PathIn(string path) => Directory.Exists(path) ? Path.Combine(path, ResultsJson.FileName) : path;

    /// <summary>Reads a results file, or the results.json in a folder.</summary>
    /// <exception cref="InputException">It is missing, cut off, foreign, inconsistent or from a newer version.</exception>
    public static RunResults Read(string path)
    {
        string file = PathIn(path);
        return ResultsParser.Parse(TextDecoding.ToUtf8(ReadBytes(file)), file);
    }

    /// <summary>Replaces the file in one step, and makes its folder if need be.</summary>
    public static void Write(RunResults results, string path) => OutputFile.WriteText(path, ResultsJson.Serialize(results));

    private static byte[] ReadBytes(string file)
    {
        try
        {
            // A pipe, such as <(git show main:results.json), has no length to check beforehand.
            using var stream = File.OpenRead(file);
            using var content = new MemoryStream();
            var block = new byte[1 << 16];
            for (int count; (count = stream.Read(block)) > 0;)
            {
                content.Write(block, 0, count);
                if (content.Length > MaxBytes - block.Length || (stream.CanSeek && stream.Length > MaxBytes))
                {
                    throw new InputException($"{file} is larger than {MaxBytes >> 20} MB, the limit for a results file.");
                }

                // The start is enough to refuse a capture or a device, which may have no end.
                if (content.Length >= block.Length && content.Length < 2 * block.Length && !StartsAsObject(content.ToArray()))
                {
                    break;
                }
            }

            return content.ToArray();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(
                $"There is no results file '{file}'. Give the {ResultsJson.FileName} that 'nbiot run' wrote, or its folder.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{file} cannot be read: {error.Message}", error);
        }
    }

    private static bool StartsAsObject(byte[] start) => TextDecoding.ToUtf8(start).AsSpan().TrimStart(" \t\r\n"u8) is [(byte)'{', ..];
}
