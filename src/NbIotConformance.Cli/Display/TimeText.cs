namespace NbIotConformance.Cli.Display;

/// <summary>Lengths of time for people, in the unit that suits them.</summary>
internal static class TimeText
{
    private const double Minute = 60, Hour = 60 * Minute, Day = 24 * Hour;

    public static string Of(double seconds) => seconds switch
    {
        < 1 => $"{NumberText.Decimals(seconds, 3)} s",
        < 2 * Minute => In(seconds, "s"),
        < 2 * Hour => In(seconds / Minute, "min"),
        < 2 * Day => In(seconds / Hour, "h"),
        _ => In(seconds / Day, "days"),
    };

    /// <summary>An estimate, which is never finer than a second.</summary>
    public static string Left(TimeSpan time) => $"about {Of(Math.Ceiling(time.TotalSeconds))} left";

    private static string In(double count, string unit) => $"{NumberText.Decimals(count, count < 10 ? 1 : 0)} {unit}";
}
