using System.Globalization;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers.Downlink.Estimation;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Receivers.Npusch;

namespace NbIotConformance.Receivers.Downlink;

/// <summary>
/// An NPDSCH receiver with the estimator of docs/appendix/papers/sequential-mmse.md, and the reference receiver's combiner and decoder.
/// </summary>
internal sealed class SequentialFamily : ReceiverFamily
{
    private const string Independent = "independent";

    private static readonly ReceiverSetting Correction =
        new("phaseCorrection", "weighted", "Turns each subframe by its estimated phase, in full or weighted by how sure that is")
        {
            Choices = ["weighted", "full", "none"],
        };

    private static readonly ReceiverSetting Profile = new("profile", Independent, "The delay profile that gives the first correlation matrix")
    {
        Choices = [Independent, .. DelayProfile.All.Select(profile => profile.Name)],
    };

    private static readonly ReceiverSetting Copies = new("copies", "20", "The most subframes over which the channel is taken to be still")
    {
        Lowest = 1,
        Highest = 2048,
    };

    public override string Name => "sequential-mmse";

    public override string Summary => "NPDSCH by sequential MMSE over subframes that each have a phase of their own";

    public override IReadOnlyList<PhysicalChannel> Channels => [PhysicalChannel.Npdsch];

    public override IReadOnlyList<ReceiverSetting> Settings => [Correction, Profile, Copies];

    public override IReceiver Create(ReceiverInfo info, IReadOnlyDictionary<string, string> settings) => new Receiver(
        info,
        new SequentialEstimator(
            DelayProfile.All.FirstOrDefault(profile => profile.Name == settings[Profile.Name]),
            Enum.Parse<PhaseCorrection>(settings[Correction.Name], ignoreCase: true),
            (int)double.Parse(settings[Copies.Name], CultureInfo.InvariantCulture)));

    private sealed class Receiver(ReceiverInfo info, IDownlinkEstimator estimator) : IReceiver
    {
        private readonly GrantCheck grants = new();
        private readonly DownlinkReceiver data = new(estimator);

        public ReceiverInfo Info => info;

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            if (request.Signal is not NpdschConfig grant)
            {
                reply.Decline("NPDSCH only");
            }
            else if (grants.Accepts(grant, reply))
            {
                data.Receive(request, reply);
            }
        }
    }
}
