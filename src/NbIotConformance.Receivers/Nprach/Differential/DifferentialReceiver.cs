using NbIotConformance.Phy.Nprach;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Differential;

/// <summary>The built-in receivers `differential` and `differential-extended`.</summary>
internal sealed class DifferentialReceiver(ReceiverInfo info, DifferentialSettings settings) : IReceiver
{
    private DifferentialSearch? search;

    public ReceiverInfo Info => info;

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        if (request.Signal is not NprachConfig config)
        {
            reply.Decline("NPRACH only");
            return;
        }

        if (search is null || !search.Occasion.TryReuse(config, request.SampleRateHz))
        {
            if ((Occasion.Objection(config) ?? Objection(config)) is { } objection)
            {
                reply.Decline(objection);
                return;
            }

            search = new DifferentialSearch(new Occasion(config, request.SampleRateHz), settings);
        }

        search.Detect(request, reply);
    }

    private string? Objection(NprachConfig config) => PreambleFormat.Of(config) switch
    {
        // Two products with an unknown common phase fit five or seven delays equally well.
        { ContiguousGroups: 2 } when config.Repetitions == 1 =>
            "one repetition of this TDD format has only two pairs of adjacent groups, which leave the delay ambiguous",
        { Symbols: < SymbolDifferenceNoise.FewestSymbols } when settings.FixedThreshold =>
            "the groups of this TDD format have too few symbols for threshold=fixed to measure the noise between them",
        _ => null,
    };
}

internal sealed class DifferentialFamily : ReceiverFamily
{
    public override string Name => "differential";

    public override string Summary => "NPRACH by products of adjacent symbol groups (Chougrani et al., minimum combinations): fast, with less margin";

    public override IReadOnlyList<PhysicalChannel> Channels => [PhysicalChannel.Nprach];

    public override IReadOnlyList<ReceiverSetting> Settings => DifferentialSettings.All;

    public override IReceiver Create(ReceiverInfo info, IReadOnlyDictionary<string, string> settings) =>
        new DifferentialReceiver(info, DifferentialSettings.Read(settings, extended: false));
}

internal sealed class ExtendedDifferentialFamily : ReceiverFamily
{
    public override string Name => "differential-extended";

    public override string Summary => "NPRACH by products of groups one and two apart (Chougrani et al., extended combinations)";

    public override IReadOnlyList<PhysicalChannel> Channels => [PhysicalChannel.Nprach];

    public override IReadOnlyList<ReceiverSetting> Settings => DifferentialSettings.All;

    public override IReceiver Create(ReceiverInfo info, IReadOnlyDictionary<string, string> settings) =>
        new DifferentialReceiver(info, DifferentialSettings.Read(settings, extended: true));
}
