namespace NbIotConformance.Simulation.Channels;

/// <summary>The signal keys that a channel is reading. In a case, some of them may be given as "random".</summary>
public sealed class SignalKeys(Fields fields, IReadOnlyList<RandomKey> allowedRandomKeys)
{
    public Fields Fields => fields;

    public bool Is(string key, string value) =>
        fields.Find(key) is ScalarNode { Text: { } text } && text.Equals(value, StringComparison.OrdinalIgnoreCase);

    public IEnumerable<RandomKey> RandomKeys => allowedRandomKeys.Where(key => Is(key.Name, key.Word));

    public bool IsRandom(string key) => RandomKeys.Any(random => random.Name == key);

    public int IntegerOrRandom(string key, int? fallback = null, int placeholder = 0) => IsRandom(key) ? placeholder : fields.Integer(key, fallback);

    public T WithCommonKeys<T>(T config)
        where T : SignalConfig => config with { Repetitions = fields.Integer("repetitions"), CellId = IntegerOrRandom("cellId") };

    public T Checked<T>(T config)
        where T : SignalConfig =>
        ChannelModule.Of(config).Check(config) is { } problem ? throw fields.Invalid(problem.Key, Wording.Or(problem.Choices, problem.Rule)) : config;
}
