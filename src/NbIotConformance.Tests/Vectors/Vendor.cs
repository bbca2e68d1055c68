using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Captures;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Tests.Vectors;

/// <summary>Answers an export with the reference receiver, from nothing but the vendor's folder.</summary>
internal static class Vendor
{
    public static JsonElement Manifest(string folder) => JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "manifest.json")));

    public static List<JsonObject> Answer(string folder, IReceiver? receiver = null)
    {
        receiver ??= BuiltInReceivers.Create();
        var answers = new List<JsonObject>();
        foreach (var trial in Manifest(folder).GetProperty("trials").EnumerateArray())
        {
            using var capture = Capture.Open(Path.Combine(folder, trial.GetProperty("meta").GetString()!));
            foreach (var (index, burst) in capture.Contents.Annotations.Index())
            {
                int length = (int)burst.SampleCount!.Value;
                var samples = new Iq[capture.Antennas * length];
                for (int antenna = 0; antenna < capture.Antennas; antenna++)
                {
                    capture.Read(antenna, burst.StartSample, samples.AsSpan(antenna * length, length));
                }

                var signal = SignalReader.Read(new Fields(YamlReader.Read("signal", burst.Signal!.ToJsonString()))).Config;
                var reply = new ReceiverReply();
                receiver.Receive(new ReceiverRequest(signal, (int)capture.SampleRateHz, capture.Antennas, samples, newData: index == 0), reply);
                var answer = Replies.ToJson(signal, reply);
                (answer["trial"], answer["transmission"]) = (trial.GetProperty("id").GetString(), index + 1);
                answers.Add(answer);
            }
        }

        return answers;
    }

    public static string AsJsonLines(IEnumerable<JsonObject> answers) => string.Concat(answers.Select(answer => answer.ToJsonString() + "\n"));

    public static string AsCsv(IEnumerable<JsonObject> answers) =>
        "trial,transmission,preamble,toaUs,crcOk,payload,harqAck\n" + string.Concat(answers.Select(AsRow));

    private static string AsRow(JsonObject answer)
    {
        string Joined(string list, string key) => string.Join(' ', answer[list]?.AsArray().Select(item => item![key]!.ToString()) ?? []);
        string preamble = answer["detections"] is JsonArray { Count: 0 } ? "none" : Joined("detections", "preamble");
        return $"{answer["trial"]},{answer["transmission"]},{preamble},{Joined("detections", "toaUs")},"
            + $"{Joined("blocks", "crcOk")},{Joined("blocks", "payload")},{answer["harqAck"]}\n";
    }
}
