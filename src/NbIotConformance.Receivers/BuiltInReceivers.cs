namespace NbIotConformance.Receivers;

/// <summary>The receivers that come with the harness.</summary>
public static class BuiltInReceivers
{
    /// <summary>Makes a receiver, for use as it is or inside one's own.</summary>
    /// <param name="spec">A name such as "reference", or a name with settings: "name:key=value,key=value".</param>
    /// <param name="sampleRateHz">One of <see cref="SampleRates.All"/>.</param>
    /// <exception cref="ArgumentException">The name, a setting or the rate is not valid. The message lists the valid ones.</exception>
    /// <remarks>
    /// Its <see cref="IReceiver.Info"/> names the uplink channels alone, so that a base station's receiver that copies it is sent nothing else.
    /// Given to the harness as it is, it is tested on every channel that it receives.
    /// </remarks>
    public static IReceiver Create(string spec = ReceiverCatalog.DefaultName, int sampleRateHz = SampleRates.LowestHz)
    {
        var whole = Make(spec, sampleRateHz);
        return whole.Info is { Channels.Count: > 0, OtherChannels.Count: > 0 }
            ? new OneLinkReceiver(whole, whole.Info with { OtherChannels = [] })
            : whole;
    }

    /// <summary>Makes a device's receiver, whose <see cref="IReceiver.Info"/> names the downlink channels alone.</summary>
    /// <inheritdoc cref="Create" path="/param|/exception"/>
    public static IReceiver CreateForDevice(string spec = ReceiverCatalog.DefaultName, int sampleRateHz = SampleRates.LowestHz)
    {
        var whole = Make(spec, sampleRateHz);
        return whole.Info.OtherChannels.Count > 0
            ? new OneLinkReceiver(whole, whole.Info with { Channels = [] })
            : throw new ArgumentException($"Receiver '{whole.Info.Name}' has no downlink channel. Use {ReceiverCatalog.DefaultName}.", nameof(spec));
    }

    private static IReceiver Make(string spec, int sampleRateHz)
    {
        ArgumentNullException.ThrowIfNull(spec);
        try
        {
            return ReceiverCatalog.Factory(spec, sampleRateHz)();
        }
        catch (InputException error)
        {
            throw new ArgumentException(error.Message, error);
        }
    }
}
