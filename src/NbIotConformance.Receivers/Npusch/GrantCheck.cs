using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>Declines what the standard forbids, for callers other than the harness. It remembers recent answers, since checking allocates.</summary>
internal sealed class GrantCheck
{
    private const int MostRemembered = 8192;

    private readonly HashSet<SignalConfig> accepted = [];

    /// <summary>True if the configuration is valid; otherwise the reply says why not.</summary>
    public bool Accepts(SignalConfig config, ReceiverReply reply)
    {
        if (accepted.Contains(config))
        {
            return true;
        }

        if ((config is DownlinkConfig downlink ? DownlinkRules.Check(downlink) : NpuschRules.Check((NpuschConfig)config)) is { } problem)
        {
            reply.Decline($"the standard does not allow this {problem.Key}: use {Wording.Or(problem.Choices, problem.Rule)}");
            return false;
        }

        if (accepted.Count == MostRemembered)
        {
            accepted.Clear();
        }

        return accepted.Add(config);
    }
}
