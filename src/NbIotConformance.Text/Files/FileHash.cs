using System.Security.Cryptography;

namespace NbIotConformance.Text.Files;

/// <summary>A file as a report lists it among its inputs.</summary>
public sealed record InputFile(string Name, string Sha256);

public static class FileHash
{
    public static InputFile Of(string path)
    {
        // A recorder may still have the file open for writing.
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        return new InputFile(path, Convert.ToHexStringLower(SHA256.HashData(stream)));
    }
}
