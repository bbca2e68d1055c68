namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>The CSV file that a vendor fills in: one row for each transmission, with the answers left blank.</summary>
internal static class AnswersTemplate
{
    public static void Write(Stream stream, IEnumerable<BlindTrial> trials)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine($"trial,transmission,channel,{string.Join(',', AnswerRow.AnswerColumns)}");
        string blanks = new(',', AnswerRow.AnswerColumns.Count);
        foreach (var trial in trials)
        {
            string channel = trial.Of.Source.Scenario.Signal.Config.PhysicalChannel.Name;
            for (int transmission = 1; transmission <= trial.Of.Source.HarqTransmissions; transmission++)
            {
                writer.WriteLine($"{trial.Id},{transmission},{channel}{blanks}");
            }
        }
    }
}
