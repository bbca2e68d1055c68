using System.Runtime.InteropServices;
using System.Text;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Simulation.Channels;

/// <summary>What one stage of the transmitter gives, and how its file is written.</summary>
/// <param name="Name">Also the name of its file.</param>
/// <param name="Unit">What one value is called: bit, symbol group, resource element or sample.</param>
/// <param name="Values">Bits and subcarrier numbers are held as real values.</param>
/// <param name="IsComplex">True for a cf32 file, compared with a tolerance; false for a text file of whole numbers, compared exactly.</param>
public sealed record Stage(string Name, string Unit, Iq[] Values, bool IsComplex)
{
    private const string Bit = "bit", Sample = "sample";
    private const int ValuesPerLine = 64;

    public string FileName => Name + (IsComplex ? ".cf32" : ".txt");

    public static Stage OfBits(string name, IEnumerable<byte> bits) => new(name, Bit, [.. bits.Select(bit => new Iq(bit, 0))], IsComplex: false);

    /// <summary>Runs the transmitter that trials use, and keeps what each stage gives. The last are the samples of each port.</summary>
    /// <param name="signal">With its whole truth.</param>
    /// <param name="sampleRateHz">The rate of the samples.</param>
    public static IReadOnlyList<Stage> AllOf(SignalSpec signal, int sampleRateHz)
    {
        var burst = new Transmitter().Build(signal);
        var samples = Enumerable.Range(0, burst.Ports).Select(port =>
            new Stage(port == 0 ? "samples" : $"samples-port{port}", Sample, Synthesizer.Render(burst, sampleRateHz, port), IsComplex: true));
        return [.. ChannelModule.Of(signal.Config).Stages(signal), .. samples];
    }

    public byte[] Encode() => IsComplex
        ? MemoryMarshal.AsBytes(Values.AsSpan()).ToArray()
        : Encoding.ASCII.GetBytes(string.Concat(
            Values.Chunk(ValuesPerLine).Select(line => string.Join(Unit == Bit ? "" : " ", line.Select(Show)) + "\n")));

    /// <summary>The values in a file of this stage. Text may have any spaces, commas or line breaks between its values.</summary>
    public Iq[] Decode(string file, byte[] content)
    {
        if (IsComplex)
        {
            return MemoryMarshal.Cast<byte, Iq>(content).ToArray();
        }

        string text = TextFile.Read(file, new MemoryStream(content)).Text;
        string[] words = text.Split([' ', '\t', '\r', '\n', ',', ';'], StringSplitOptions.RemoveEmptyEntries);
        var values = words.SelectMany(word => Unit == Bit && word.All(char.IsAsciiDigit) ? word.Select(digit => digit.ToString()) : [word]);
        return [.. values.Select(ValueOf)];

        Iq ValueOf(string word) => Numbers.Parse(word) is { } number
            ? new Iq((float)number, 0)
            : throw new InputException($"{file}: {Quoting.Quote(word)} is not a number. Write one for each {Unit}.");
    }

    /// <summary>How <paramref name="given"/> first differs from <paramref name="golden"/>, or null.</summary>
    public string? FirstDifference(Iq[] golden, Iq[] given, double tolerance)
    {
        double mostPower = IsComplex ? tolerance * tolerance : 0;
        for (int i = 0; i < Math.Min(golden.Length, given.Length); i++)
        {
            // Written so that NaN differs from everything.
            if (!((golden[i] - given[i]).Power <= mostPower))
            {
                return $"{Unit} {i} is {Show(given[i])}, and should be {Show(golden[i])}{SignHint(golden, given, mostPower)}";
            }
        }

        return golden.Length == given.Length
            ? null
            : $"it differs in length from {Unit} {Math.Min(golden.Length, given.Length)}: it has {given.Length}, and should have {golden.Length}";
    }

    // A prefix is at most an eighth of a symbol.
    private string SignHint(Iq[] golden, Iq[] given, double mostPower)
    {
        var wrong = golden.Zip(given).Where(pair => !((pair.First - pair.Second).Power <= mostPower)).ToList();
        return Unit == Sample && 8 * wrong.Count <= golden.Length && wrong.TrueForAll(pair => (pair.First + pair.Second).Power <= mostPower)
            ? ". Only a few samples differ, and only in their sign, as in a cyclic prefix without the sign that the half subcarrier gives it"
            : "";
    }

    private string Show(Iq value) => IsComplex ? FormattableString.Invariant($"({value.I:0.0000}, {value.Q:0.0000})") : Numbers.Show(value.I);
}
