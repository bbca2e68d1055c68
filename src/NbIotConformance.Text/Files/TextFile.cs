using System.Security.Cryptography;

namespace NbIotConformance.Text.Files;

/// <summary>A user's text file, in whichever Unicode form it was saved. Bytes that are not UTF-8 become U+FFFD.</summary>
public sealed class TextFile
{
    private TextFile(string name, byte[] bytes)
    {
        (Name, Text) = (name, Decode(bytes));
        LazyInput = new(() => new InputFile(name, Convert.ToHexStringLower(SHA256.HashData(bytes))));
    }

    public string Name { get; }

    public string Text { get; }

    /// <summary>The first hash loads OpenSSL, which a short command such as `list` can do without.</summary>
    public Lazy<InputFile> LazyInput { get; }

    public InputFile AsInput => LazyInput.Value;

    public static TextFile Read(string path, int mostBytes = InputLimits.TextFileBytes)
    {
        if (Directory.Exists(path))
        {
            throw new InputException($"{path}: this is a folder. Name a file in it.");
        }

        try
        {
            using var stream = File.OpenRead(path);
            return Read(path, stream, mostBytes);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{path}: there is no such file.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: the file cannot be read. {error.Message}", error);
        }
    }

    public static TextFile Read(string name, Stream stream, int mostBytes = InputLimits.TextFileBytes)
    {
        // The length is not trusted, since a pipe has none.
        using var content = new MemoryStream();
        var chunk = new byte[1 << 16];
        for (int count; (count = stream.Read(chunk)) > 0;)
        {
            content.Write(chunk, 0, count);
            if (content.Length > mostBytes)
            {
                throw new InputException(
                    $"{name}: the file is larger than the limit of {mostBytes >> 20} MB. Check that it is the right file, or split it.");
            }
        }

        return new TextFile(name, content.ToArray());
    }

    private static string Decode(byte[] bytes)
    {
        using var reader = TextDecoding.Open(new MemoryStream(bytes));

        // Some editors add a second byte-order mark, and DOS tools an end-of-file mark.
        return reader.ReadToEnd().TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
    }
}
