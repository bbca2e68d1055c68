using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Cases.Recordings;

/// <summary>An open capture, and the hashes of its files for the report.</summary>
internal sealed record CachedCapture(Capture Capture, Lazy<IReadOnlyList<InputFile>> Files);

/// <summary>Keeps the latest captures open, so that a hundred cases over one large file check and hash it once.</summary>
/// <remarks>A capture that drops off may still be in use on another thread, so it is left to the garbage collector to close.</remarks>
internal static class CaptureCache
{
    private const int Kept = 8;

    private static readonly List<(string Key, string Stamp, CachedCapture Cached)> Open = [];

    public static CachedCapture Take(IReadOnlyList<string> paths, CaptureOptions options)
    {
        // The carrier's place does not change what is read.
        options = options with { CarrierOffsetHz = null, Mirrored = false };
        string key = $"{string.Join('\n', paths)}\n{Environment.CurrentDirectory}\n{options}";
        lock (Open)
        {
            if (Open.Find(entry => entry.Key == key && entry.Stamp == StampOf(entry.Cached.Capture)).Cached is { } known)
            {
                return known;
            }
        }

        var capture = Capture.Open(paths, options);

        // What a case warns of must not depend on which other cases have read the file.
        capture.FindFlaws(0, capture.Samples);
        var cached = new CachedCapture(capture, new(() => [.. capture.Paths.Select(FileHash.Of)]));
        lock (Open)
        {
            Open.Insert(0, (key, StampOf(capture), cached));
            Open.RemoveRange(Math.Min(Kept, Open.Count), Math.Max(0, Open.Count - Kept));
        }

        return cached;
    }

    private static string StampOf(Capture capture) =>
        string.Join(
            ' ', capture.Paths.Select(path => new FileInfo(path)).Select(file => file.Exists ? (file.Length, file.LastWriteTimeUtc.Ticks) : default));
}
