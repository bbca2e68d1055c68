using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports.Sweeps;

namespace NbIotConformance.Cli.Display;

/// <summary>Prints a case of a sweep.</summary>
internal static class SweepOutput
{
    public static void Print(SweptCase swept, TextWriter output)
    {
        var view = new SweptCaseView(swept);
        output.WriteLine($"{view.Id}: {view.Conditions}");
        foreach (var points in view.Tables)
        {
            output.WriteLine();
            output.WriteLine(points.Receiver);
            var table = new TextTable([.. points.Headings.Select((heading, column) => column == 0 || heading == "Trials" ? $">{heading}" : heading)]);
            foreach (var row in points.Rows)
            {
                table.Add([.. row]);
            }

            table.Write(output);
        }

        if (view.Drawn is [var first, ..])
        {
            output.WriteLine();
            TextChart.Write(output, first, view.AxisLabel);
        }

        foreach (string note in view.Notes)
        {
            output.WriteLine(note);
        }

        output.WriteLine();
    }
}
