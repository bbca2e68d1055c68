using NbIotConformance.Engine.Results;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Keys;

namespace NbIotConformance.Runs.Folders;

/// <summary>The file behind --lab: `device` and `laboratory`, each a set of labels with free text.</summary>
public static class LabFile
{
    public static LabDetails Read(string path)
    {
        var keys = Fields.Of(TextFile.Read(path)).Only("device", "laboratory");
        return new LabDetails(Entries(keys.Section("device")), Entries(keys.Section("laboratory")));
    }

    private static LabEntry[] Entries(Fields section) => [.. section.Keys.Select(label => new LabEntry(label, section.Text(label, fallback: "")))];
}
