using System.Globalization;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Tests.Phy.Npusch;

/// <summary>The transmitter's tables and stages against values that were worked out from the standard apart from it.</summary>
internal sealed class NpuschTableTests
{
    [Test]
    public void Every_coding_stage_equals_the_check_values()
    {
        var rows = Needs.SharedTable("spec/phy/check_ulsch.csv");
        rows.Should().NotBeEmpty();
        foreach (var row in rows)
        {
            var grant = new Npusch1Config
            {
                TbsBits = Whole(row["tbs"]),
                ResourceUnits = Whole(row["n_ru"]),
                Tones = Whole(row["n_sc_ru"]),
                Modulation = (Modulation)Whole(row["q_m"]),
                Rv = Whole(row["rv"]),
                Rnti = 0x1234,
                Frame = 1,
                Slot = 6,
                CellId = 66,
            };
            var transmitter = new NpuschTransmitter();
            transmitter.Transmit(grant, Convert.FromHexString(row["payload_hex"]), new Burst());
            new NpuschLayout(grant).ScramblerSeed(0).Should().Be(Whole(row["c_init"]));
            Hex(transmitter.Coding(0).WithCrc).Should().Be(row["payload_hex"] + row["crc_hex"]);
            Hex(transmitter.Coding(0).RateMatched(grant.Rv)).Should().Be(row["rate_matched_hex"]);
            Hex(transmitter.Coding(0).Interleaved(grant.Rv)).Should().Be(row["interleaved_hex"]);
            Hex(transmitter.Scrambled(0)).Should().Be(row["scrambled_hex"]);
        }
    }

    [Test]
    public void Base_sequences_equal_the_tables([Values(3, 6, 12)] int tones)
    {
        var rows = Needs.SharedTable($"spec/phy/dmrs_phi_{tones}.csv");
        BaseSequences.Count(tones).Should().Be(rows.Count);
        Enumerable.Range(0, rows.Count).SelectMany(u => BaseSequences.Phases(tones, u).ToArray()).Select(phi => (int)phi)
            .Should().Equal(rows.SelectMany(row => Enumerable.Range(0, tones).Select(n => Whole(row[$"phi{n}"]))));
    }

    [Test]
    public void Block_sizes_equal_the_table([Range(0, 7)] int column)
    {
        var table = Needs.SharedTable("spec/phy/npusch_tbs.csv");
        var single = Needs.SharedTable("spec/phy/npusch_mcs_single_tone.csv").ToLookup(row => Whole(row["q_m"]), row => Whole(row["i_tbs"]));
        int units = Whole(Needs.SharedTable("spec/phy/npusch_i_ru.csv")[column]["n_ru"]);
        IEnumerable<int> Sizes(IEnumerable<int> rows) =>
            rows.Select(row => table[row][$"i_ru_{column}"]).Where(cell => cell != "").Select(Whole).Order();

        TransportBlockSizes.Allowed(1, Modulation.Bpsk, units).Should().Equal(Sizes(single[1]));
        TransportBlockSizes.Allowed(1, Modulation.Qpsk, units).Should().Equal(Sizes(single[2]));
        TransportBlockSizes.Allowed(6, Modulation.Qpsk, units).Should().Equal(Sizes(Enumerable.Range(0, 14)));
        TransportBlockSizes.Allowed(6, Modulation.Qam16, units).Should().Equal(Sizes(Enumerable.Range(14, 8)));
    }

    [Test]
    public void The_format_2_overlay_follows_the_slot_number()
    {
        var transmitter = new NpuschTransmitter();
        transmitter.Transmit(new Npusch2Config { Repetitions = 8 }, false, new Burst());
        var grid = transmitter.Grid.ToArray();
        Enumerable.Range(0, 20)
            .Select(slot => (grid[(7 * slot) + 3] * grid[(7 * slot) + 2].Conjugate()).Q switch { > 0.5f => 1, < -0.5f => 2, _ => 0 })
            .Should().Equal(1, 1, 0, 1, 2, 1, 0, 1, 0, 1, 0, 2, 0, 0, 2, 1, 0, 0, 1, 2);
    }

    private static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static string Hex(ReadOnlySpan<byte> bits)
    {
        var bytes = new byte[bits.Length / 8];
        Bits.Pack(bits, bytes);
        return Convert.ToHexString(bytes);
    }
}
