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
    public Badge Answer => (Bursts.Count, NotAnalysed.Count) switch
    {
        (0, _) => new(Tone.Caution, "?", "No burst recovered"),
        (int found, 0) => new(Tone.Neutral, "●", $"{NumberText.Count(found, "burst")} recovered"),
        var (found, left) => new(Tone.Caution, "●", $"{NumberText.Count(found, "burst")} recovered, {NumberText.Count(left)} not analysed"),
    };

    public IReadOnlyList<Fact> Reasons => [.. NotAnalysed.Take(3)];

    public string NextStep => Bursts.Count > 0
        ? "For verdicts, give receiver.yaml or transmitter.yaml, beside this page, to 'nbiot run'."
        : "Check the sample rate and the format with 'nbiot inspect', and that the recording holds whole uplink bursts.";

    public string ToHtml(Spectrogram spectrogram) =>
        HtmlWriter.WriteAnalysis(new { Page = this, Spectrogram = SpectrogramChart.Draw(spectrogram), ToolBuild.Version });
}
