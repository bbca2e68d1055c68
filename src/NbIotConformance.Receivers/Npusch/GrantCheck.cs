using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>Declines what the standard forbids, for callers other than the harness. It remembers recent answers, since checking allocates.</summary>
internal sealed class GrantCheck
{
    private const int MostRemembered = 64;

    private readonly HashSet<NpuschConfig> accepted = new(MostRemembered);

    /// <summary>True if the configuration is valid; otherwise the reply says why not.</summary>
    public bool Accepts(NpuschConfig config, ReceiverReply reply)
    {
        if (accepted.Contains(config))
        {
            return true;
        }

        if (NpuschRules.Check(config) is { } problem)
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
