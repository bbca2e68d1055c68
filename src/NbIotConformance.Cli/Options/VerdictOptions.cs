using System.CommandLine;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;

namespace NbIotConformance.Cli.Options;

/// <summary>--declare, which says what rows apply.</summary>
internal sealed class DeclareOption : Option<string?>
{
    public DeclareOption()
        : base("--declare")
    {
        Description = "A YAML file of what the base station or device supports; rows that do not apply to it are left out";
        HelpName = "FILE";
    }

    /// <summary>Says before any time is spent that there can be no pass.</summary>
    public static void WarnOfGaps(CaseSelection selection, Declaration? declaration, TextWriter error)
    {
        var ids = selection.Cases.Where(testCase => testCase.IsBuiltIn || testCase.IsStandardRow()).Select(testCase => testCase.Id);
        foreach (string gap in new Coverage(Product.Catalog, ids, declaration).Gaps)
        {
            error.WriteLine($"warning: {gap}");
        }
    }

    public Declaration? Read(ParseResult parsed) => parsed.GetValue(this) is { } path ? DeclarationFile.Read(TextFile.Read(path)) : null;
}

/// <summary>--decision, which says how a check ends that its trials leave open.</summary>
internal sealed class DecisionOption : Option<string?>
{
    public DecisionOption()
        : base("--decision")
    {
        Description = "For a check still undecided at its trial cap: inconclusive, or judged by its measured value [default: confident]";
        HelpName = "confident|shared-risk";
    }

    public Decision Read(ParseResult parsed) => parsed.GetValue(this)?.ToLowerInvariant() switch
    {
        null or "confident" => Decision.Confident,
        "shared-risk" => Decision.SharedRisk,
        _ => throw new InputException($"--decision is {Quoting.Quote(parsed.GetValue(this)!)}. Use confident or shared-risk."),
    };
}
