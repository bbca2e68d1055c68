namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>The names of the columns that a file fills and the harness does not read. It keeps a bounded number of them.</summary>
internal sealed class ColumnNames
{
    private const int MostKept = 1000, MostShown = 20, LongestShown = 60;

    private readonly SortedSet<string> names = new(StringComparer.Ordinal);

    public IReadOnlyList<string> Shown => [.. names.Take(MostShown).Select(name => PlainText.Shortened(name, LongestShown))];

    public bool Contains(string name) => names.Contains(name);

    public void AddThoseOf(AnswerRow row)
    {
        foreach (var (column, _) in row.Others.Take(MostKept - names.Count))
        {
            names.Add(column);
        }
    }
}
