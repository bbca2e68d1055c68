namespace NbIotConformance.Reports.Pdf;

/// <summary>The system's fonts for Chinese, Japanese and Korean. None is looked for or loaded until a character needs it.</summary>
internal static class InstalledFonts
{
    private const int RegularWeight = 400;

    // Plain sans-serif fonts of Linux, Windows and macOS, which come before whatever else is installed.
    private static readonly string[] Preferred =
        ["wqy-microhei.ttc", "DroidSansFallbackFull.ttf", "NanumGothic.ttf", "msyh.ttc", "YuGothR.ttc", "malgun.ttf", "Arial Unicode.ttf"];

    private static readonly Lazy<Lazy<CjkFont?>[]> Found = new(() => [.. Search(Folders()).Select(path => new Lazy<CjkFont?>(() => Load(path)))]);

    // An iterator, so that asking for the list starts no search.
    public static IEnumerable<CjkFont> All()
    {
        foreach (var font in Found.Value.Select(candidate => candidate.Value).OfType<CjkFont>())
        {
            yield return font;
        }
    }

    private static IEnumerable<string> Search(IEnumerable<string> folders)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 6, MatchCasing = MatchCasing.CaseInsensitive };
        return from folder in folders.Where(Path.IsPathRooted).Distinct().Where(Directory.Exists)
               from path in Directory.EnumerateFiles(folder, "*.tt?", options).Order(StringComparer.Ordinal)
               let weight = WeightIfSuitable(path)
               where weight is not null
               orderby Preferred.Contains(Path.GetFileName(path), StringComparer.OrdinalIgnoreCase) descending, Math.Abs(weight.Value - RegularWeight)
               select path;
    }

    private static string[] Folders()
    {
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        string data = Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData);
        return OperatingSystem.IsWindows()
            ? [Environment.GetFolderPath(Environment.SpecialFolder.Fonts), Path.Combine(data, "Microsoft/Windows/Fonts")]
            : OperatingSystem.IsMacOS() ? ["/System/Library/Fonts", "/Library/Fonts", Path.Combine(home, "Library/Fonts")]
            : ["/usr/share/fonts", "/usr/local/share/fonts", Path.Combine(data, "fonts"), Path.Combine(home, ".fonts")];
    }

    private static int? WeightIfSuitable(string path)
    {
        try
        {
            using var file = FontFile.Open(path);
            return file is { HasTrueTypeOutlines: true, MayBeEmbedded: true, ClaimsCjk: true } ? file.Weight : null;
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static CjkFont? Load(string path)
    {
        try
        {
            return CjkFont.Read(path);
        }
        catch (InputException)
        {
            // The next font may serve. If none does, the characters are reported as missing.
            return null;
        }
    }
}
