namespace NbIotConformance.Engine.Connections;

/// <summary>The receiver crashed, hung or broke the protocol. The message is one plain sentence, and the tool exits 4.</summary>
public sealed class ReceiverException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The receiver declined a configuration. The message is its reason.</summary>
public sealed class DeclinedException(string reason) : Exception(reason)
{
    /// <summary>Ends the reason where the equipment is not for the case's link at all.</summary>
    public const string OtherLink = Results.CaseResult.OtherLink;

    /// <summary>Whether a reason says that a base station's receiver was asked about the downlink, or a device's about the uplink.</summary>
    public static bool IsForOtherLink(string? reason) => reason?.EndsWith(OtherLink, StringComparison.Ordinal) == true;

    /// <summary>A receiver's own reason. It is quoted if it repeats the harness's words for the other link, which would excuse the case.</summary>
    public static string AsGiven(string reason) => IsForOtherLink(reason) ? $"\"{reason}\"" : reason;
}
