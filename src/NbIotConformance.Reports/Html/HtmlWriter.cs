using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using Fluid.Values;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Gating;
using NbIotConformance.Reports.Histories;
using NbIotConformance.Reports.Sweeps;

namespace NbIotConformance.Reports.Html;

/// <summary>
/// Fills the Liquid templates beside this file. Each page holds its style, script and charts, and its policy forbids loading
/// anything.
/// </summary>
internal static class HtmlWriter
{
    private static readonly EmbeddedFolder Templates = new(typeof(HtmlWriter), "templates");
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);
    private static readonly TemplateOptions Options = NewOptions();
    private static readonly Lazy<IFluidTemplate> ReportPage = new(() => Parse("report.liquid"));
    private static readonly Lazy<IFluidTemplate> ComparisonPage = new(() => Parse("comparison.liquid"));

    public static string Write(Report report)
    {
        string script = Templates.Text("report.js");
        var context = NewContext(report)
            .SetValue("script", script)
            .SetValue("scriptHash", Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script))))
            .SetValue("method", Report.Method)
            .SetValue("marginExplanation", MarginChart.Explanation);
        return ReportPage.Value.Render(context, Encoder);
    }

    public static string Write(Comparison comparison) =>
        ComparisonPage.Value.Render(NewContext(comparison).SetValue("method", Comparison.Method), Encoder);

    /// <param name="results">Give the page its heading.</param>
    /// <param name="cases">Each with the name of its picture's file, which is empty if it has none.</param>
    public static string WriteSweep(SweepResults results, IEnumerable<(SweptCaseView View, string Picture)> cases)
    {
        var page = new
        {
            Seed = FormattableString.Invariant($"{results.Seed}"),
            ToolBuild.Version,
            Answer = new SweepAnswer(results),
            Receivers = results.Receivers.Select(receiver => new { Label = PlainText.Capped(receiver.Name), Text = Describe(receiver.Description) }),
            Cases = cases.Select(swept => new { swept.View, swept.Picture }).ToList(),
        };
        return Parse("sweep.liquid").Render(NewContext(page), Encoder);

        static string Describe(ReceiverDescription receiver) => PlainText.Capped(
            receiver.SampleRateHz == 0 ? receiver.Spec : $"{receiver.Spec}, version {receiver.Version}: {receiver.DescribeSamples()}");
    }

    public static string Write(GateReport gate) =>
        Parse("gate.liquid").Render(NewContext(gate).SetValue("disclaimer", GateReport.Disclaimer), Encoder);

    public static string Write(History history) => Parse("history.liquid").Render(NewContext(history).SetValue("method", History.Method), Encoder);

    public static string WriteAnalysis(object page) => Parse("analysis.liquid").Render(NewContext(page), Encoder);

    private static TemplateContext NewContext(object model) =>
        new TemplateContext(model, Options).SetValue("style", Templates.Text("report.css")).SetValue("disclaimer", Overview.Disclaimer);

    /// <summary>Indentation and the lines of bare tags serve the template's reader, and are not copied to the page.</summary>
    private static IFluidTemplate Parse(string name)
    {
        var lines = (Templates.Text("parts.liquid") + Templates.Text(name))
            .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string source = string.Concat(
            lines.Select(line => line.StartsWith("{%", StringComparison.Ordinal) && line[^2..] == "%}" ? line : line + "\n"));
        return new FluidParser(new FluidParserOptions { AllowFunctions = true }).Parse(source);
    }

    private static TemplateOptions NewOptions()
    {
        var options = new TemplateOptions { MemberAccessStrategy = new UnsafeMemberAccessStrategy() };

        // Empty text counts as absent, and numbers never pass through Liquid's decimals, which cannot hold every double.
        options.ValueConverters.Add(value => value switch
        {
            "" => NilValue.Instance,
            double number => NumberText.Decimals(number, 4),
            Enum word => word.ToString().ToLowerInvariant(),
            _ => null,
        });
        options.Filters.AddFilter("svg", (input, arguments, _) =>
            new ValueTask<FluidValue>(new StringValue(Svg.Of((Drawing)input.ToObjectValue(), arguments.At(0).ToStringValue()), encode: false)));
        return options;
    }
}
