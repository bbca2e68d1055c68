using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Html;

namespace NbIotConformance.Reports;

/// <summary>One burst on the page of an analysis. Its texts are ready to show.</summary>
/// <param name="Name">The channel and the grant in a few words.</param>
/// <param name="Cells">Its row of the table.</param>
/// <param name="Keys">Its signal keys.</param>
/// <param name="Figures">What was measured on it.</param>
/// <param name="Remarks">What a reader must know to trust it.</param>
public sealed record BurstSection(
    string Name, IReadOnlyList<string> Cells, IReadOnlyList<Fact> Keys, IReadOnlyList<Fact> Figures, IReadOnlyList<string> Remarks)
{
    public IReadOnlyList<Chart> Charts { get; private init; } = [];

    /// <param name="constellation">Of mean power 1; it may be empty.</param>
    /// <param name="spectrum">With its mask.</param>
    public BurstSection WithCharts(IReadOnlyList<Iq> constellation, Plot spectrum) =>
        this with { Charts = [.. constellation.Count > 0 ? [ConstellationChart.Draw(constellation)] : (Chart[])[], LineChart.Draw(spectrum)] };
}

/// <summary>The offline page of `analyse`. It shows figures, and no verdict.</summary>
/// <param name="Title">The capture's name.</param>
/// <param name="Facts">Of the whole capture.</param>
/// <param name="Notes">Warnings and remarks on it.</param>
/// <param name="Headings">Of the table of bursts.</param>
/// <param name="Bursts">In time order.</param>
/// <param name="NotAnalysed">Each with its place and its reason.</param>
public sealed record AnalysisPage(
    string Title, IReadOnlyList<Fact> Facts, IReadOnlyList<string> Notes, IReadOnlyList<string> Headings, IReadOnlyList<BurstSection> Bursts,
    IReadOnlyList<Fact> NotAnalysed)
{
    public string ToHtml(Spectrogram spectrogram) =>
        HtmlWriter.WriteAnalysis(new { Page = this, Spectrogram = SpectrogramChart.Draw(spectrogram), ToolBuild.Version });
}
