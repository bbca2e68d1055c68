using NbIotConformance.Engine.Results;

namespace NbIotConformance.Runs.Folders;

/// <summary>The file behind --lab: `device`, `laboratory`, `customer` and `report`, each a set of labels with free text.</summary>
public static class LabFile
{
    public static LabDetails Read(string path)
    {
        var keys = Fields.Of(TextFile.Read(path)).Only("device", "laboratory", "customer", "report");
        return new LabDetails(Entries(keys.Section("device")), Entries(keys.Section("laboratory")))
        {
            Customer = keys.Has("customer") ? Entries(keys.Section("customer")) : null,
            Report = keys.Has("report") ? Entries(keys.Section("report")) : null,
        };
    }

    private static LabEntry[] Entries(Fields section) => [.. section.Keys.Select(label => new LabEntry(label, section.Text(label, fallback: "")))];
}
