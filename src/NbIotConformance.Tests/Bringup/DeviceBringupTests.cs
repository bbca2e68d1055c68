using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Tests.Downlink;
using NbIotConformance.Tests.Runs;
using static NbIotConformance.Tests.Bringup.BringupFaults;

namespace NbIotConformance.Tests.Bringup;

/// <summary>The bring-up of a device's receiver.</summary>
[Category(Categories.Long)]
internal sealed class DeviceBringupTests
{
    [TestCase(DeviceFault.None, "")]
    [TestCase(DeviceFault.NoNewScrambling, "repetitions")]
    [TestCase(DeviceFault.FourCrsPortsTakenForTwo, "crsPorts")]
    [TestCase(DeviceFault.SecondPortIgnored, "ports")]
    [TestCase(DeviceFault.PrefixWithoutSign, "cyclicPrefix (prefix-sign)")]
    [TestCase(DeviceFault.NoCombining, "harqTransmissions")]
    public void A_seeded_fault_is_named(DeviceFault fault, string named) => ShouldName(PlainDevice.Source(fault), named);

    [TestCase(DeviceFault.FourCrsPortsTakenForTwo, "36.101/npdsch/nb5-r1-epa5", "crsPorts")]
    [TestCase(DeviceFault.PrefixWithoutSign, "36.101/npdsch/nb9-r1-epa5", "cyclicPrefix (prefix-sign)")]
    public void A_row_is_explained(DeviceFault fault, string row, string named) =>
        ShouldName(PlainDevice.Source(fault), named, new() { From = new CaseSelection(Product.Catalog, [row]) });

    [Test]
    public void A_sound_receiver_is_not_blamed_from_a_row() =>
        ShouldName(Device("npdsch", OnSignal(signal => signal)), "", new() { From = new(Product.Catalog, ["36.101/npdsch/nb5-r1-epa5"]) });

    [TestCase("npdsch", "anchor")]
    [TestCase("npdsch", "sib1Repetitions")]
    [TestCase("npdcch", "controlSymbols")]
    [TestCase("npdcch", "rnti")]
    [TestCase("npbch", "ports")]
    public void A_key_that_is_ignored_is_named(string channel, string key)
    {
        SignalConfig Ignoring(DownlinkConfig told) => key switch
        {
            "anchor" => told with { Anchor = true },
            "sib1Repetitions" => told with { Sib1Repetitions = 0 },
            "controlSymbols" => told with { ControlSymbols = told.Operation == OperationMode.InBand ? 3 : 0 },
            "rnti" => (NpdcchConfig)told with { Rnti = 1 },
            _ => told with { Ports = 1, CrsPorts = Math.Min(1, told.CrsPorts) },
        };

        ShouldName(Device(channel, OnSignal(signal => Ignoring((DownlinkConfig)signal))), key);
    }

    [Test]
    public void A_grant_that_is_padded_on_the_left_is_named() => ShouldName(
        Device("npdcch", (reference, request, reply) =>
        {
            var own = new ReceiverReply();
            reference.Receive(request, own);
            int spareBits = -((NpdcchConfig)request.Signal).DciBits & 7;
            byte[] bytes = [0, .. own.Payload(0)];
            reply.AddBlock(own.CrcOk(0), [.. bytes.Zip(bytes.Skip(1), (high, low) => (byte)((high << (8 - spareBits)) | (low >> spareBits)))]);
        }),
        "payload (padding)");

    [Test]
    public void Swapped_I_and_Q_are_named([Values("npdsch", "npdcch", "npbch")] string channel) =>
        ShouldName(Device(channel, OnEachSample(sample => new Iq(sample.Q, sample.I))), "mirrored (mirrored)");

    private static ReceiverSource Device(string channel, SeededFault.Mistake mistake) => new("device", () =>
    {
        var reference = BuiltInReceivers.CreateForDevice();
        var offered = reference.Info.AllChannels().Where(known => known.Name == channel);
        return new FakeReceiver((request, reply) => mistake(reference, request, reply))
        {
            Info = ReceiverInfo.Offering("device", "1", [.. offered], SampleRates.LowestHz),
        };
    });
}
