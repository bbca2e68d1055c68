using System.Text;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Hosting.Programs;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Library;
using NbIotConformance.Runs.Merging;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Runs.Sweeping;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Export.Answers;
using NbIotConformance.Vectors.Golden;
using NbIotConformance.Vectors.Playback;
using NbIotConformance.Vectors.Playback.Logs;

namespace NbIotConformance.Fuzz;

/// <summary>Every parser that the project wrote. Whatever the input, each must accept it or refuse it with a message.</summary>
internal static class Parsers
{
    private static BlindTrials? blind;
    private static Timeline? played;

    public static BlindTrials Blind => blind ??= new BlindTrials(
        new CaseSelection(Product.Catalog, ["36.104/nprach/tdd-f0-r8-awgn", "36.104/npusch1/a16-5-r2-etu1", "36.104/npusch2/15khz-r1-epa5"]),
        new ExportSettings("fuzz", 1, SampleRates.LowestHz) { Trials = 1 });

    public static Timeline Played => played ??= new Timeline(PlayableCases.Trials(Blind.Selection, Blind.Settings));

    /// <param name="target">A name below, or the extension of a capture.</param>
    /// <param name="input">The file or the line.</param>
    /// <param name="scratch">A folder for the parsers that open files themselves.</param>
    public static void Feed(string target, byte[] input, string scratch)
    {
        try
        {
            Parse(target, input, scratch);
        }
        catch (Exception error) when (error is InputException or ReceiverException)
        {
            // A refusal with a message is a right answer.
        }
    }

    private static void Parse(string target, byte[] input, string scratch)
    {
        TextFile Text() => TextFile.Read(Path.Combine(scratch, target), new MemoryStream(input));
        string Saved(string name)
        {
            File.WriteAllBytes(Path.Combine(scratch, name), input);
            return Path.Combine(scratch, name);
        }

        switch (target)
        {
            case "cases":
                CaseFile.Read(Product.Catalog, Text(), new());
                break;
            case "signal":
                Transmitter.WindowTs(SignalReader.Read(Fields.Of(Text())).Config);
                break;
            case "results":
                var results = ResultsFile.Read(Saved(ResultsJson.FileName));
                ResultsMerge.Merge(Product.Catalog, [("one", results), ("other", results)]);
                break;
            case "protocol":
                ChannelModule.BuiltIn.ToList().ForEach(channel => ReplyParser.TryParse(input, channel.Reply, new ReceiverReply()));
                Greeting.Parse(input);
                break;
            case "stream":
                ResultsLine.Parse(input, new StreamGrant(7, new NprachConfig(), NewData: true, StartSample: 0, Samples: 1), new StreamResults());
                break;
            case "points":
                SweptKey.Parse(Text().Text, Blind.Selection);
                break;
            case "command":
                ProgramCommand.Split(Encoding.UTF8.GetString(input));
                break;
            case "answers":
                AnswerSheet.Read(Text(), Blind.Trials);
                break;
            case "log":
                _ = new LogAnswers(Played, [Text()], new LogOptions());
                break;
            case "key":
                ExportKey.Read(Product.Catalog, Text());
                break;
            case "golden":
                _ = new GoldenSet(Path.GetDirectoryName(Saved(GoldenSet.ManifestName)));
                break;
            default:
                ReadCapture(Saved($"capture.{target}"));
                break;
        }
    }

    private static void ReadCapture(string path)
    {
        bool isSigMf = path.Contains(".sigmf", StringComparison.Ordinal);
        bool statesNoRate = Path.GetExtension(path) is ".npy" or ".csv" or ".cf32";
        File.WriteAllBytes(Path.ChangeExtension(path, ".sigmf-data"), new byte[isSigMf ? Seeds.Samples * 8 : 0]);
        File.WriteAllBytes(Path.ChangeExtension(path, null), new byte[Seeds.Samples * 100]);
        using (var capture = Capture.Open(path, new CaptureOptions { SampleRateHz = statesNoRate ? SampleRates.LowestHz : null }))
        {
            var samples = new Iq[Seeds.Samples];
            capture.Read(0, 0, samples);
            capture.Read(capture.Antennas - 1, capture.Samples - samples.Length, samples);
        }

        if (isSigMf)
        {
            AnnotatedRecording.Read(Product.Catalog, path, new CaptureOptions());
        }
    }
}
