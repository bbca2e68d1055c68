using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting.Plugins;
using NbIotConformance.Hosting.Programs;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Hosting;

/// <param name="SampleRateHz">The rate that the user chose, if any. A receiver that states its own must agree.</param>
/// <param name="Timeout">How long a receiver may take over one reply.</param>
/// <param name="LogFolder">Where an outside program's standard error goes; null sends it to this process's.</param>
public sealed record HostingOptions(int? SampleRateHz, TimeSpan Timeout, string? LogFolder = null);

/// <summary>Turns the text of --receiver into a source of receivers.</summary>
public static class ReceiverSpecs
{
    public const string ProgramPrefix = "exec:";
    public const string PluginPrefix = "dotnet:";

    /// <exception cref="InputException">There is no such receiver, program, assembly or type.</exception>
    public static ReceiverSource Open(string spec, HostingOptions options)
    {
        if (spec.StartsWith(ProgramPrefix, StringComparison.OrdinalIgnoreCase))
        {
            var command = ProgramCommand.Parse(spec[ProgramPrefix.Length..]);
            var log = new ReceiverLog(options.LogFolder);
            return Outside(spec, () => new ProgramReceiver(command, options.Timeout, log), command.CodeFiles(), options);
        }

        if (spec.StartsWith(PluginPrefix, StringComparison.OrdinalIgnoreCase))
        {
            var plugin = Plugin.Load(spec[PluginPrefix.Length..], new PluginRole(typeof(IReceiver), "receiver", PluginPrefix));
            return Outside(spec, plugin.Create<IReceiver>, plugin.CodeFiles(), options);
        }

        var builtIn = BuiltIn(spec, options.SampleRateHz ?? SampleRates.LowestHz);
        bool followsRate = options.SampleRateHz is null && IsBareReference(spec);
        return new(spec, builtIn) { Timeout = options.Timeout, FollowsRate = followsRate };
    }

    /// <summary>Receivers that run side by side. The logs of all but the first go into folders of their own, receiver-2 and so on.</summary>
    public static IReadOnlyList<ReceiverSource> OpenAll(IEnumerable<string> specs, HostingOptions options) =>
    [
        .. specs.Select((spec, index) => Open(
            spec, index > 0 && options.LogFolder is { } folder
                ? options with { LogFolder = Path.Combine(folder, $"receiver-{index + 1}") }
                : options)),
    ];

    /// <summary>A receiver in this process. <paramref name="create"/> makes a new instance each time: there is one for each job.</summary>
    public static ReceiverSource InProcess(Func<IReceiver> create, TimeSpan timeout)
    {
        var first = create() ?? throw new ArgumentException("It returned null in place of a receiver.", nameof(create));
        IReceiver? unused = first;
        IReceiver Next() => ReceiverCatalog.OnBothLinks(Interlocked.Exchange(ref unused, null) ?? Another());
        IReceiver Another() => create() is var next && next != first
            ? next
            : throw new ReceiverException("The receiver must be a new instance each time, since jobs run at once.");

        // The spec is what `nbiot replay` is to load, and that must be this very receiver.
        var type = first.GetType();
        bool isBuiltIn = type.Assembly == typeof(BuiltInReceivers).Assembly;
        string spec = isBuiltIn && first.Info.FrontEnd is null ? first.Info.Name
            : Plugin.CanStandFor(create, type) ? $"{PluginPrefix}{type.Assembly.Location}#{type.FullName}"
            : ReceiverDescription.InProcessPrefix + type;
        bool followsRate = isBuiltIn && first.Info is { SampleRateHz: SampleRates.LowestHz, FrontEnd: null } && IsBareReference(first.Info.Name);
        return new ReceiverSource(spec, Next) { Timeout = timeout, IsOutside = !isBuiltIn, FollowsRate = followsRate };
    }

    // The reference receiver takes any rate, whatever its own settings, unless it is put behind a front end.
    private static bool IsBareReference(string spec) => spec.Split([':', ',']) is [var name, .. var settings]
        && ReceiverCatalog.DefaultName.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)
        && !settings.Any(setting => FrontEndKeys.IsKey(setting.Split('=')[0]));

    // The keys of a front end may stand among the settings of any built-in receiver.
    private static Func<IReceiver> BuiltIn(string spec, int sampleRateHz)
    {
        string[] parts = spec.Split(':', 2);
        var isOfFrontEnd = parts.Skip(1).SelectMany(FrontEndKeys.Split).ToLookup(setting => FrontEndKeys.IsKey(setting.Split('=')[0]));
        var create = ReceiverCatalog.Factory($"{parts[0]}:{string.Join(',', isOfFrontEnd[false])}", sampleRateHz);
        return FrontEndKeys.Read(isOfFrontEnd[true], sampleRateHz, "--receiver") is { } frontEnd
            ? () => ReceiverCatalog.Behind(frontEnd, create())
            : create;
    }

    private static ReceiverSource Outside(string spec, Func<IReceiver> create, IEnumerable<string> files, HostingOptions options) =>
        new(spec, () => AtRate(create(), options.SampleRateHz))
        {
            Timeout = options.Timeout,
            IsOutside = true,
            Files = [.. files.Select(Hashed).OfType<InputFile>()],
        };

    private static IReceiver AtRate(IReceiver receiver, int? chosenHz)
    {
        if (chosenHz is null || receiver.Info?.SampleRateHz is not { } ownHz || ownHz == chosenHz)
        {
            return receiver;
        }

        (receiver as IDisposable)?.Dispose();
        throw new InputException($"--sample-rate is {chosenHz}, but this receiver states its own rate of {ownHz} Hz, so leave the option out.");
    }

    internal static InputFile? Hashed(string path)
    {
        try
        {
            // Devices and pipes have no length, and may have no end.
            return new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path).Length == 0 ? null : FileHash.Of(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A program may be executable without being readable.
            return null;
        }
    }
}
