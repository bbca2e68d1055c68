namespace NbIotConformance.Receivers;

/// <summary>The receivers that come with the harness.</summary>
public static class BuiltInReceivers
{
    /// <summary>Makes a receiver, for use as it is or inside one's own.</summary>
    /// <param name="spec">A name such as "reference", or a name with settings: "name:key=value,key=value".</param>
    /// <param name="sampleRateHz">One of <see cref="SampleRates.All"/>.</param>
    /// <exception cref="ArgumentException">The name, a setting or the rate is not valid. The message lists the valid ones.</exception>
    public static IReceiver Create(string spec = ReceiverCatalog.DefaultName, int sampleRateHz = SampleRates.LowestHz)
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
