namespace NbIotConformance.Simulation.Channels;

/// <summary>Reads signal keys, the one vocabulary of case files, signal files, the protocol and SigMF annotations.</summary>
public static class SignalReader
{
    /// <summary>A YAML or JSON file of signal keys.</summary>
    public static SignalSpec ReadFile(string path) => Read(Fields.Of(TextFile.Read(path)));

    public static SignalSpec Read(Fields fields, bool allowRandom = false)
    {
        if (!fields.Has("channel"))
        {
            fields.Only(ChannelModule.BuiltIn.SelectMany(module => module.Keys).Distinct());
        }

        // A reference channel says which channel it is of.
        string? implied = fields.Has("frc") ? ChannelModule.BuiltIn.First(module => module.Keys.Contains("frc")).Name : null;
        var channel = ChannelModule.Find((fields.Find("channel") as ScalarNode)?.Text)
            ?? fields.Choice("channel", ChannelModule.BuiltIn, module => module.Name, implied);
        var keys = new SignalKeys(fields, allowRandom ? channel.RandomKeys : []);
        var neutral = ChannelModule.BuiltIn.SelectMany(module => module.NeutralKeys).Where(pair => keys.Is(pair.Key, pair.Value));
        fields.Only(channel.Keys.Union(neutral.Select(pair => pair.Key)));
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
