using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Sweeps;

namespace NbIotConformance.Reports;

/// <summary>The files that a sweep leaves in its output folder.</summary>
public static class SweepSet
{
    private const int LongestName = 120;

    /// <summary>Writes sweep.csv, sweep.html and a picture for each case that has points, and returns their paths in that order.</summary>
    public static IReadOnlyList<string> Write(SweepResults results, string folder)
    {
        var paths = new List<string>();
        void Save(string name, string text)
        {
            paths.Add(Path.Combine(folder, name));
            OutputFile.WriteText(paths[^1], text);
        }

        Save("sweep.csv", CurveCsv.Write(results.Cases));
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var cases = results.Cases.Select(swept => (View: new SweptCaseView(swept), Picture: swept.HasPoints ? PictureName(swept.Id, taken) : ""))
            .ToList();
        Save("sweep.html", HtmlWriter.WriteSweep(results, cases));
        foreach (var (view, picture) in cases.Where(swept => swept.Picture != ""))
        {
            Save(picture, Svg.FileOf(view.Picture(), view.Id));
        }

        return paths;
    }

    // An id may hold anything, and two ids may differ only in what a file's name cannot hold.
    private static string PictureName(string id, HashSet<string> taken)
    {
        string stem =
            string.Concat(id.TakeLast(LongestName).Select(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' ? letter : '_'))
            .TrimStart('.', '-');
        string name = stem == "" ? "case" : stem;
        return Enumerable.Range(1, int.MaxValue).Select(count => count == 1 ? $"{name}.svg" : $"{name}-{count}.svg").First(taken.Add);
    }
}
