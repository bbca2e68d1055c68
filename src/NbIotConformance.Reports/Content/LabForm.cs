using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Content;

/// <summary>Finds in the lab file's free labels what ISO/IEC 17025:2017 7.8.2.1 asks of a report, and names what is not there.</summary>
internal sealed class LabForm(RunResults results)
{
    private readonly LabDetails lab = results.Lab ?? new LabDetails([], []);

    /// <summary>Lab files without a `report` section have it under `laboratory`.</summary>
    public string? Number => Find(lab.Report, "Number", "Report number") ?? Find(lab.Laboratory, "Report number");

    public string? AuthorisedBy => Find([.. lab.Report ?? [], .. lab.Laboratory], "Authorised by", "Authorized by");

    /// <summary>The device's maker and model, or null if the file names no model.</summary>
    public string? Device => Find(lab.Device, "Model", "Name") is { } model
        ? PlainText.Line($"{Find(lab.Device, "Manufacturer", "Vendor")} {model}".Trim())
        : null;

    /// <summary>As "section: Label". What a report needs comes first, then the file's own labels that have no text.</summary>
    public IReadOnlyList<string> Empty =>
        [.. Needed().Where(item => item.Text is null).Select(item => item.Name).Concat(Blank()).DistinctBy(Folded)];

    private static string? Find(IReadOnlyList<LabEntry>? section, params string[] labels) => section?
        .FirstOrDefault(entry => !string.IsNullOrWhiteSpace(entry.Text) && labels.Select(Folded).Contains(Folded(entry.Label)))?.Text.Trim();

    // "Serial number", "serialNumber" and "serial_number" are one label.
    private static string Folded(string label) => string.Concat(label.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private IEnumerable<(string Name, string? Text)> Needed()
    {
        yield return ("laboratory: Name", Find(lab.Laboratory, "Name"));
        yield return ("laboratory: Address", Find(lab.Laboratory, "Address"));
        yield return ("laboratory: Place of test", Find(lab.Laboratory, "Place of test", "Location"));
        yield return ("customer: Name", Find(lab.Customer, "Name"));
        yield return ("customer: Contact", Find(lab.Customer, "Contact", "Address", "Email", "Phone"));
        yield return ("device: Model", Find(lab.Device, "Model", "Name", "Description"));
        yield return ("device: Serial number", Find(lab.Device, "Serial number", "Serial", "Build"));
        yield return ("device: Condition", Find(lab.Device, "Condition"));
        yield return ("device: Received", Find(lab.Device, "Received", "Date of receipt"));
        yield return ("report: Number", Number);

        // The tool knows when it ran trials, but not when the answers that it scored were obtained.
        if (results.Environment is null || results.Settings.ExportVersion is not null)
        {
            yield return ("report: Tested", Find(lab.Report, "Tested", "Date of test"));
        }

        yield return ("report: Issued", Find(lab.Report, "Issued", "Date of issue"));
        yield return ("report: Authorised by", AuthorisedBy);
    }

    private IEnumerable<string> Blank()
    {
        (string Name, IReadOnlyList<LabEntry>? Entries)[] sections =
            [("laboratory", lab.Laboratory), ("customer", lab.Customer), ("device", lab.Device), ("report", lab.Report)];
        return from section in sections
               from entry in section.Entries ?? []
               where string.IsNullOrWhiteSpace(entry.Text)
               select $"{section.Name}: {PlainText.Shortened(entry.Label, 80)}";
    }
}
