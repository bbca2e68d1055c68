using System.Text;
using System.Text.Json.Nodes;
using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>The line that precedes a request's samples. Lines are kept, so that a steady trial allocates nothing.</summary>
internal sealed class RequestLines
{
    // Cases with random keys would otherwise grow the store without end.
    private const int MostKept = 256;

    private readonly Dictionary<(SignalConfig, int, int, int, bool), byte[]> lines = [];

    /// <summary>UTF-8, with its line break.</summary>
    public byte[] Of(ReceiverRequest request)
    {
        var key = (request.Signal, request.SampleRateHz, request.Antennas, request.SampleCount, request.NewData);
        if (lines.TryGetValue(key, out byte[]? line))
        {
            return line;
        }

        if (lines.Count == MostKept)
        {
            lines.Clear();
        }

        var json = new JsonObject
        {
            ["signal"] = SignalJson.ToJson(request.Signal),
            ["sampleRateHz"] = request.SampleRateHz,
            ["antennas"] = request.Antennas,
            ["samples"] = request.SampleCount,
            ["newData"] = request.NewData,
        };
        return lines[key] = Encoding.UTF8.GetBytes(json.ToJsonString() + "\n");
    }
}
