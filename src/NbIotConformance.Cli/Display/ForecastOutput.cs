using NbIotConformance.Runs.Forecasting;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Cli.Display;

/// <summary>What `run --dry-run` prints.</summary>
internal static class ForecastOutput
{
    public static void Write(TextWriter output, IReadOnlyList<CaseForecast> cases)
    {
        var total = new CaseForecast(
            "Total",
            Workload.Sum(cases.Select(row => row.Verdict)),
            Workload.Sum(cases.Select(row => row.Margin)),
            Workload.Sum(cases.Select(row => row.LongestVerdict)));
        bool withMargins = total.Margin.Trials > 0;
        var table = new TextTable("Case", ">Trials", ">Requests", ">For margin or gate", ">Air time");
        foreach (var row in cases.Append(total))
        {
            var all = row.Verdict.Plus(row.Margin);
            table.Add(row.Id, Count(all.Trials), Count(all.Requests), withMargins ? Count(row.Margin.Requests) : "", TimeText.Of(all.AirSeconds));
        }

        table.Write(output);
        output.WriteLine();
        output.WriteLine($"Nothing was run. These are the expected figures of {NumberText.Count(cases.Count, "case")}.");
        if (total.LongestVerdict.Requests > total.Verdict.Requests)
        {
            var longest = total.LongestVerdict;
            output.WriteLine("They hold for a receiver that passes with no error. A single error can double a case's trials.");
            output.WriteLine($"Close to every limit, the verdicts take {Count(longest.Requests)} requests and {TimeText.Of(longest.AirSeconds)}.");
        }

        if (withMargins)
        {
            output.WriteLine(
                "The requests for a margin or the gate are rough, since they depend on how steeply the receiver's errors fall with SNR.");
        }
    }

    private static string Count(double count) => NumberText.Count((long)Math.Round(count));
}
