using NbIotConformance.Simulation.Signals.Channels;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Keys;

namespace NbIotConformance.Simulation.Signals;

/// <summary>Reads signal keys, the one vocabulary of case files, signal files, the protocol and SigMF annotations.</summary>
public static class SignalReader
{
    // Keys of other channels, with the value at which they change nothing and are therefore accepted.
    private static readonly Dictionary<string, string> IdleValues = new()
    {
        ["duplex"] = "fdd",
        ["subcarrierOffset"] = "0",
        ["subcarriers"] = "12",
        ["ulDlConfiguration"] = "1",
        ["tones"] = "1",
        ["rv"] = "0",
        ["frame"] = "0",
        ["slot"] = "0",
        ["groupHopping"] = "false",
        ["groupAssignment"] = "0",
        ["cyclicShift"] = "0",
        ["transportBlocks"] = "1",
        ["segmentGap"] = "none",
    };

    /// <summary>A YAML or JSON file of signal keys.</summary>
    public static SignalSpec ReadFile(string path) => Read(Fields.Of(TextFile.Read(path)));

    public static SignalSpec Read(Fields fields, bool allowRandom = false)
    {
        if (!fields.Has("channel"))
        {
            fields.Only(ChannelModule.All.SelectMany(module => module.Keys).Distinct());
        }

        var channel = fields.Choice("channel", ChannelModule.All, module => module.Name, fields.Has("frc") ? "npusch1" : null);
        var keys = new SignalKeys(fields, allowRandom ? channel.RandomKeys : []);
        fields.Only(channel.Keys.Union(IdleValues.Where(idle => keys.Is(idle.Key, idle.Value)).Select(idle => idle.Key)));
        var signal = channel.Read(keys) with { RandomKeys = [.. keys.RandomKeys] };

        // One order of keys, whatever order they were read in.
        fields.Resolved.Clear();
        foreach (var (key, value) in SignalJson.ToJson(signal))
        {
            fields.Resolved[key] = value!.DeepClone();
        }

        return signal;
    }
}
