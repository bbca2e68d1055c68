using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Forecasting;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Cli.Display;

/// <summary>What --dry-run prints.</summary>
/// <param name="output">Where to.</param>
/// <param name="options">Of the run.</param>
/// <param name="replySeconds">What the receiver takes over one request, if the user said.</param>
internal sealed class ForecastOutput(TextWriter output, RunOptions options, double? replySeconds)
{
    public void Write(IReadOnlyList<CaseForecast> cases)
    {
        var total = new CaseForecast(
            "Total",
            Workload.Sum(cases.Select(row => row.Verdict)),
            Workload.Sum(cases.Select(row => row.Margin)),
            Workload.Sum(cases.Select(row => row.LongestVerdict)));
        bool withMargins = total.Margin.Trials > 0 && options.Purpose == Purpose.Conformance;
        var table = new TextTable("Case", ">Trials", ">Requests", ">For margin or gate", ">Air time", ">Time");
        foreach (var row in cases.Append(total))
        {
            var all = row.Verdict.Plus(row.Margin);
            table.Add(row.Id, Count(all.Trials), Count(all.Requests), withMargins ? Count(row.Margin.Requests) : "",
                TimeText.Of(all.AirSeconds), Time(all));
        }

        table.Write(output);
        output.WriteLine();
        output.WriteLine($"Nothing was run. These are the expected figures of {NumberText.Count(cases.Count, "case")}.");
        output.WriteLine(replySeconds is { } seconds
            ? $"Times are for {Numbers.Show(seconds)} s a request and {NumberText.Count(options.Jobs, "job")}."
            : "For the time that your receiver would take, give --reply-time.");
        if (total.LongestVerdict.Requests > total.Verdict.Requests)
        {
            output.WriteLine("They hold for a receiver that passes with no error. A single error can double a case's trials.");
            output.WriteLine($"Close to every limit, the verdicts take {Describe(total.LongestVerdict)}.");
        }

        if (options.Purpose == Purpose.Gate)
        {
            output.WriteLine("They hold for a receiver that answers as it did in the baseline.");
            output.WriteLine(
                "If its answers differ in every row, as they do if they depend on chance, the gate takes about "
                + $"{Describe(Workload.Sum(cases.Select(row => row.ChangedGate)))}.");
        }
        else if (total.Margin.Trials > 0)
        {
            output.WriteLine(
                "The requests for a margin or the gate are rough, since they depend on how steeply the receiver's errors fall with SNR.");
        }
    }

    private static string Count(double count) => NumberText.Count((long)Math.Round(count));

    private string Time(Workload work) => replySeconds is { } seconds ? TimeText.Of(work.Requests * seconds / options.Jobs) : "";

    private string Describe(Workload work) =>
        $"{Count(work.Requests)} requests and {(replySeconds is null ? TimeText.Of(work.AirSeconds) + " of air time" : Time(work))}";
}
