using System.Globalization;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli.Display;
using NbIotConformance.Runs.Forecasting;

namespace NbIotConformance.Tests.Cli;

/// <summary>`run --dry-run`, and the time left that a run shows.</summary>
internal sealed class ForecastTests
{
    // Easy enough to pass with no error. The first two share their noise-only trials.
    private const string Cases = """
        kind: nprach-detection
        source: a test
        defaults:
          signal: {channel: nprach, duplex: tdd, format: "0", repetitions: 4, cellId: 3}
          snrDb: 15
        cases:
          - {id: lab/loose, limits: {detection: 0.9, falseAlarm: 0.05}}
          - {id: lab/strict, limits: {detection: 0.99, falseAlarm: 0.05}}
          - {id: lab/apart, antennas: 1, limits: {detection: 0.9, falseAlarm: 0.02}}
        """;

    [TestCase]
    [TestCase("--trials", "30")]
    [TestCase("--trials", "31", "--shard", "2/2")]
    public void A_dry_run_gives_the_requests_of_a_run_without_errors(params string[] options)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder.PathOf("cases.yaml"), Cases);
        string[] command = ["run", folder.PathOf("cases.yaml"), "--out", folder.PathOf("out"), .. options];
        var dry = Nbiot.Run([.. command, "--dry-run"]);
        dry.ExitCode.Should().Be(0, dry.ToString());
        Directory.Exists(folder.PathOf("out")).Should().BeFalse();

        Nbiot.Run(command);
        var cases = Nbiot.Results(folder.PathOf("out")).GetProperty("cases");
        long Trials(int row, int check) => cases[row].GetProperty("checks")[check].GetProperty("trials").GetInt64();
        long shared = Math.Max(Trials(0, 1), Trials(1, 1)), apart = Trials(2, 0) + Trials(2, 1);
        Requests(dry.Output, "lab/loose").Should().Be(Trials(0, 0) + shared);
        Requests(dry.Output, "lab/strict").Should().Be(Trials(1, 0));
        Requests(dry.Output, "Total").Should().Be(Trials(0, 0) + Trials(1, 0) + shared + apart);
    }

    [Test]
    public void Its_air_time_is_what_the_receiver_gets_in_stretches_of_transmissions()
    {
        const string Row = "36.104/npusch1/a16-5-r2-etu1";
        using var folder = new TempFolder();
        string[] command = ["run", Row, "--trials", "200", "--out", folder.Root];
        Nbiot.Run(command);
        double airSeconds = Nbiot.Results(folder.Root).GetProperty("cases")[0].GetProperty("speed").GetProperty("airSeconds").GetDouble();
        string[] cells = Cells(Nbiot.Run([.. command, "--dry-run"]).Output, Row);
        cells[^1].Should().Be("s");
        double.Parse(cells[^2], CultureInfo.InvariantCulture).Should().BeApproximately(airSeconds, 0.03 * airSeconds);
    }

    [Test]
    public void A_dry_run_starts_no_receiver_and_counts_margins_on_top()
    {
        string[] command = ["run", "36.104/nprach/fdd-f0-r8-awgn", "--dry-run", "--receiver", $"exec:dotnet \"{Nbiot.Assembly}\" no-such-command"];
        var (plain, withMargin) = (Nbiot.Run(command), Nbiot.Run([.. command, "--margin"]));
        (plain.ExitCode, Requests(plain.Output, "Total")).Should().Be((0, 368 + 3648));
        (Requests(withMargin.Output, "Total") - (368 + 3648)).Should().BeInRange(3000, 20_000);
        Nbiot.Run([.. command, "--resume"]).ExitCode.Should().Be(2);
    }

    // Short requests come first and long ones last, so a pace in the wrong unit would be out by a factor of four or more.
    [TestCase(0.001, 0.0)]
    [TestCase(0.0, 1.0)]
    public void The_time_left_follows_a_receiver_that_is_slow_by_the_sample_or_by_the_request(double secondsPerCost, double secondsPerRequest)
    {
        double Seconds(Workload load) => (secondsPerCost * load.Cost) + (secondsPerRequest * load.Requests);
        static Workload Of(double requests, double cost) => new(requests, requests, 0, requests * cost);

        // What a resumed run had done before counts for nothing.
        var (estimator, done, left) = (new TimeLeft(), Of(5000, 90), Of(100, 2000));
        var now = TimeSpan.FromSeconds(7);
        estimator.Estimate(now, done, left).Should().BeNull();
        TimeSpan? estimate = null;
        foreach (var step in new[] { Of(20, 90), Of(20, 90), Of(20, 360), Of(20, 360) })
        {
            (now, done) = (now + TimeSpan.FromSeconds(Seconds(step)), done.Plus(step));
            estimate = estimator.Estimate(now, done, left);
        }

        estimate!.Value.TotalSeconds.Should().BeApproximately(Seconds(left), 0.2 * Seconds(left));
    }

    [TestCase(0.2, "about 1 s left")]
    [TestCase(95, "about 95 s left")]
    [TestCase(330, "about 5.5 min left")]
    [TestCase(50_000, "about 14 h left")]
    [TestCase(864_000, "about 10 days left")]
    public void It_is_shown_in_a_unit_that_suits_it(double seconds, string text) => TimeText.Left(TimeSpan.FromSeconds(seconds)).Should().Be(text);

    private static string[] Cells(string table, string row) =>
        table.Split('\n').Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
            .Single(cells => cells.FirstOrDefault() == row);

    private static long Requests(string table, string row) => long.Parse(Cells(table, row)[2], NumberStyles.Number, CultureInfo.InvariantCulture);
}
