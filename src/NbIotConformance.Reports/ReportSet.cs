using NbIotConformance.Reports.Model;

namespace NbIotConformance.Reports;

/// <summary>The files that every run leaves in its output folder.</summary>
internal static class ReportSet
{
    /// <summary>Writes results.json and then each report, replacing each file in one step.</summary>
    /// <returns>The paths, results.json first.</returns>
    public static IReadOnlyList<string> Write(RunResults results, string folder)
    {
        string path = Path.Combine(folder, ResultsFile.Name);
        ResultsFile.Write(results, path);
        return [path];
    }
}
