using System.CommandLine;

namespace NbIotConformance.Cli.Options;

/// <summary>--label, by which `history` names results.</summary>
internal sealed class LabelOption : Option<string?>
{
    public LabelOption()
        : base("--label")
    {
        Description = "What was tested, such as a commit; `history` names the results by it";
        HelpName = "TEXT";
    }

    public string? Read(ParseResult parsed) => parsed.GetValue(this) is { } text && !string.IsNullOrWhiteSpace(text) ? text.Trim() : null;
}
