using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace NbIotConformance.Cli.Options;

/// <summary>Options that take a number in a range, read as case files read theirs. Absent, they are null.</summary>
internal static class NumberOptions
{
    public static Option<double?> Real(string name, string unit, string description, double lowest, double highest) => new(name)
    {
        Description = description,
        HelpName = unit,
        CustomParser = result => Numbers.Parse(result.Tokens[0].Value) is { } number && number >= lowest && number <= highest
            ? number
            : Refuse<double>(result, name, $"a number from {Numbers.Show(lowest)} to {Numbers.Show(highest)}"),
    };

    public static Option<long?> Whole(string name, string unit, string description, long lowest, long highest) => new(name)
    {
        Description = description,
        HelpName = unit,
        CustomParser = result => ParseWhole(result.Tokens[0].Value) is { } number && number >= lowest && number <= highest
            ? number
            : Refuse<long>(result, name, FormattableString.Invariant($"a whole number from {lowest} to {highest}")),
    };

    public static long? ParseWhole(string text) =>
        long.TryParse(Numbers.PlainDashes(text), NumberStyles.Float, CultureInfo.InvariantCulture, out long number) ? number : null;

    private static T? Refuse<T>(ArgumentResult result, string name, string allowed)
        where T : struct
    {
        string text = result.Tokens[0].Value;
        result.AddError($"{name} is {Quoting.Quote(text)}.{Numbers.CommaHint(text)} Use {allowed}.");
        return null;
    }
}
