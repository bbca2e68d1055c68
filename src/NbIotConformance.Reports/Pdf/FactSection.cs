using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The PDF's sections of labelled lines.</summary>
internal static class FactSection
{
    private const double LabelWidth = 118;

    /// <summary>Nothing, if there are no facts.</summary>
    public static void Add(PageFlow flow, string title, IReadOnlyList<Fact> facts)
    {
        if (facts.Count > 0)
        {
            flow.Section(title);
        }

        AddLines(flow, facts);
    }

    public static void AddLines(PageFlow flow, IEnumerable<Fact> facts)
    {
        foreach (var fact in facts)
        {
            flow.Add(Line(flow, fact));
        }
    }

    /// <summary>One block, so that the end mark never stands on a page alone.</summary>
    public static void AddEnd(PageFlow flow, IEnumerable<Fact> facts, string endMark)
    {
        flow.Section("Authorisation");
        var block = facts.Aggregate(new Block(flow.Fonts), (lines, fact) => lines.Add(Line(flow, fact)));
        flow.Add(block.Space(8).Rule().Text(endMark, Styles.Strong));
    }

    private static Block Line(PageFlow flow, Fact fact) =>
        new Block(flow.Fonts).Row(new TableCell(fact.Label, Styles.Quiet, LabelWidth), new TableCell(fact.Text, Styles.Body)).Space(2.5);
}
