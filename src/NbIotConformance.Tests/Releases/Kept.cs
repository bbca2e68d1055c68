using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Tests.Releases;

/// <summary>The files that one release wrote or built.</summary>
internal sealed class Kept(string release)
{
    public IEnumerable<string> ResultsFiles => Directory.EnumerateFiles(this["results"]).Select(path => Path.GetFileName(path)).Order();

    public string this[string name] => Repository.PathOf($"src/NbIotConformance.Tests/Releases/{release}/{name}");

    public static List<string> Figures(RunResults results) =>
    [
        .. results.Cases.Select(result => string.Join(
            "; ", [result.Id, result.Verdict, .. result.Checks.Select(CheckText.Describe), result.Margin?.Db, result.Baseline?.ChangeDb])),
    ];
}
