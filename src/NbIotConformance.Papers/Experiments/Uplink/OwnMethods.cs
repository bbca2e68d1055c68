using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting;
using NbIotConformance.Papers.Comparisons;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>
/// The methods of a case that are a user's own code. Nothing is located or loaded until a run asks, and nothing is started before
/// the first trial, so listing a case or reading its results runs none of it.
/// </summary>
internal sealed class OwnMethods(IReadOnlyList<Method> methods, CaseContext context)
{
    private const string EstimatorPrefix = "estimator:";

    private readonly Lock gate = new();
    private readonly Dictionary<string, ReceiverSource> receivers = [];
    private readonly Dictionary<string, PluginSource<INpuschEstimator>> estimators = [];

    public static MethodFamily Estimator { get; } =
        new($"{EstimatorPrefix}ASSEMBLY[#TYPE]", "Your own channel estimator, in place of the filter of ls and mmse")
        {
            Prefix = EstimatorPrefix,
        };

    public static IReadOnlyList<MethodFamily> Receivers { get; } =
    [
        new($"{ReceiverSpecs.ProgramPrefix}COMMAND", "Your own receiver, as a program") { Prefix = ReceiverSpecs.ProgramPrefix },
        new($"{ReceiverSpecs.PluginPrefix}ASSEMBLY[#TYPE]", "Your own receiver, as a plug-in") { Prefix = ReceiverSpecs.PluginPrefix },
    ];

    public static bool IsEstimator(Method method) => ReferenceEquals(method.Family, Estimator);

    public static bool IsReceiver(Method method) => method.OwnSpec is not null && !IsEstimator(method);

    /// <summary>A fault of a method, under its name.</summary>
    public static ReceiverException Fault(Method method, Exception error) => new(
        $"Method {Quoting.Quote(method.Name)}: {(error is ReceiverException ? "" : $"It threw {error.GetType().Name}: ")}{error.Message}", error);

    public IReadOnlyList<InputFile> Files() =>
    [
        .. methods.Where(method => method.OwnSpec is not null && context.OpensFiles)
            .SelectMany(method => IsEstimator(method) ? EstimatorOf(method).Files : Open(method, ReceiverSource.DefaultTimeout).Files),
    ];

    public PluginSource<INpuschEstimator> EstimatorOf(Method method) =>
        Remembered(estimators, method, () => AtPlace(method, () => new PluginSource<INpuschEstimator>(method.OwnSpec!)));

    public ReceiverSource ReceiverOf(Method method, TimeSpan timeout) => Remembered(receivers, method, () => Open(method, timeout));

    private static ReceiverSource Open(Method method, TimeSpan timeout) =>
        AtPlace(method, () => ReceiverSpecs.Open(method.OwnSpec!, new HostingOptions(SampleRateHz: null, timeout)));

    private static T AtPlace<T>(Method method, Func<T> open)
    {
        try
        {
            return open();
        }
        catch (InputException error)
        {
            throw method.Keys.Place.Error($"the method {Quoting.Quote(method.Name)} cannot be opened. {error.Message}");
        }
    }

    private T Remembered<T>(Dictionary<string, T> known, Method method, Func<T> open)
    {
        if (!context.OpensFiles)
        {
            throw new InvalidOperationException("A case that was read from results cannot run.");
        }

        lock (gate)
        {
            return known.TryGetValue(method.Name, out var source) ? source : known[method.Name] = open();
        }
    }
}
