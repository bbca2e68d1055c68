using System.Text.RegularExpressions;

namespace NbIotConformance.Captures.Metadata;

/// <summary>Messages name the options of `inspect` and `decode`. These reword them for the other places where a capture is described.</summary>
public static partial class CaptureHints
{
    /// <summary>Options become the keys of `capture`.</summary>
    public static string ForCaseFile(string message) => Reword(
        message, (key, value) => value is null ? key : value.Contains(',', StringComparison.Ordinal) ? $"{key}: [{value}]" : $"{key}: {value}");

    /// <summary>`run` on an annotated recording takes the rate and the start from its metadata.</summary>
    public static string ForAnnotations(string message) => Option().Replace(message, match => match.Groups["name"].Value switch
    {
        "sample-rate" => "--force-" + match.Value[2..],
        "start-sample" => $"the annotation's core:sample_start{(match.Groups["value"].Success ? " at " : "")}{match.Groups["value"]}",
        _ => match.Value,
    });

    /// <summary>Options become the properties of a class of options.</summary>
    public static string ForProperties(string message, string className) => Reword(
        message, (key, value) => $"{className}.{char.ToUpperInvariant(key[0])}{key[1..]}{(value is null ? "" : $" = {value}")}");

    private static string Reword(string message, Func<string, string?, string> write) => Option().Replace(message, match =>
    {
        string[] words = match.Groups["name"].Value.Split('-');
        string key = words[0] + string.Concat(words.Skip(1).Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        return write(words[^1] == "rate" ? key + "Hz" : key, match.Groups["value"].Success ? match.Groups["value"].Value : null);
    });

    // A value is a number, a placeholder in capitals, a sample type, or one of the words that --columns and --numbers take.
    [GeneratedRegex(
        """
        (?<=^|\s) --(?<name> (?:force-)?(?:sample-rate|format) | antennas | member | columns | numbers | skip-bytes | skip-lines
                           | carrier-offset-hz | start-sample ) (?![\w-])
        (?:\x20 (?<value> -?[0-9]+(?:[.,][0-9]+)* | [A-Z]+(?:,[A-Z]+)? | [a-z]+[0-9]+\w* | all | point | comma | hex | bin | dec ) \b)?
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Option();
}
