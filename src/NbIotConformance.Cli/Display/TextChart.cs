using NbIotConformance.Reports.Sweeps;

namespace NbIotConformance.Cli.Display;

/// <summary>A small chart in characters, with a mark for each line.</summary>
internal static class TextChart
{
    private const int Columns = 61, Rows = 13, MostDecades = 6;
    private const string Marks = "o+x*#@%&";

    /// <summary>Writes nothing for fewer than two points.</summary>
    public static void Write(TextWriter output, MetricView metric, string axisLabel)
    {
        var lines = metric.Lines.Where(line => !line.Theory).Take(Marks.Length).ToList();
        var points = lines.SelectMany(line => line.Points).ToList();
        if (points.DistinctBy(point => point.X).Count() < 2)
        {
            return;
        }

        var (left, right) = (points.Min(point => point.X), points.Max(point => point.X));
        var scale = Scale.Around([.. points.Select(point => point.Y), metric.LimitHeight ?? points[0].Y], metric.IsLogarithmic);
        char[][] cells = [.. Enumerable.Range(0, Rows).Select(_ => new string(' ', Columns).ToCharArray())];
        if (metric.LimitHeight is { } limit)
        {
            Array.Fill(cells[scale.RowOf(limit)], '-');
        }

        // The first line is drawn last, so that it stays on top.
        foreach (var (index, line) in lines.Index().Reverse())
        {
            foreach (var point in line.Points.Where(point => !metric.IsLogarithmic || point.Y > 0))
            {
                cells[scale.RowOf(point.Y)][(int)Math.Round((point.X - left) / (right - left) * (Columns - 1))] = Marks[index];
            }
        }

        string[] labels = [.. Enumerable.Range(0, Rows).Select(scale.LabelOf)];
        int indent = labels.Max(label => label.Length);
        var keys = lines.Index().Where(line => line.Item.Points.Count > 0)
            .Select(line => $"{Marks[line.Index]} {PlainText.Shortened(line.Item.Label, 40)}");
        string?[] remarks =
            [metric.LimitHeight is null ? null : "- limit", metric.IsLogarithmic && points.Exists(point => point.Y <= 0) ? "(0 is not shown)" : null];
        output.WriteLine(string.Join("   ", [metric.Title, .. keys, .. remarks.OfType<string>()]));
        for (int row = 0; row < Rows; row++)
        {
            output.WriteLine($"{labels[row].PadLeft(indent)} |{new string(cells[row])}".TrimEnd());
        }

        output.WriteLine($"{new string(' ', indent)} +{new string('-', Columns)}");
        string from = Numbers.Show(left), to = Numbers.Show(right);
        string middle = axisLabel.PadLeft(Math.Max(axisLabel.Length + 1, ((Columns + axisLabel.Length) / 2) - from.Length));
        output.WriteLine($"{new string(' ', indent + 2)}{(from + middle + " ").PadRight(Math.Max(0, Columns - to.Length))}{to}");
    }

    /// <summary>The heights of the lowest and the highest row, in decades if it is logarithmic.</summary>
    private sealed record Scale(double Bottom, double Top, bool IsLogarithmic)
    {
        public static Scale Around(double[] heights, bool isLogarithmic)
        {
            if (!isLogarithmic)
            {
                double bottom = Math.Floor(heights.Min());
                return new(bottom, Math.Max(bottom + 1, Math.Ceiling(heights.Max())), IsLogarithmic: false);
            }

            // With 1, 2, 3, 4 or 6 decades, each falls on a row.
            double[] decades = [.. heights.Where(height => height > 0).Select(Math.Log10).DefaultIfEmpty(0)];
            double top = Math.Ceiling(decades.Max()), span = Math.Max(1, top - Math.Floor(decades.Min()));
            return new(top - (span > 4 ? MostDecades : span), top, IsLogarithmic: true);
        }

        public int RowOf(double height) =>
            (int)Math.Clamp(Math.Round((Top - (IsLogarithmic ? Math.Log10(height) : height)) / (Top - Bottom) * (Rows - 1)), 0, Rows - 1);

        public string LabelOf(int row)
        {
            double level = Top - (row * (Top - Bottom) / (Rows - 1));
            return IsLogarithmic
                ? (Math.Abs(level - Math.Round(level)) < 1e-9 ? NumberText.General(Math.Pow(10, Math.Round(level))) : "")
                : (row % (Rows / 2) == 0 ? NumberText.General(level) : "");
        }
    }
}
