using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Keys;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>The receiver's side of the protocol, which puts a built-in receiver or a plug-in behind exec:.</summary>
public sealed class ProtocolServer(ReceiverPort receiver, Stream input, Stream output)
{
    // The bytes of a very long request do not fit in one span.
    private const int SamplesPerRead = 1 << 24;

    private ScratchBuffer<Iq> buffer;

    /// <summary>Greets, and answers requests until the input ends.</summary>
    /// <exception cref="InputException">A request is malformed.</exception>
    public void Serve()
    {
        var info = receiver.Info;
        Write(new JsonObject
        {
            ["protocol"] = Greeting.ProtocolVersion,
            ["name"] = info.Name,
            ["version"] = info.Version,
            ["channels"] = new JsonArray([.. info.Channels.Select(channel => JsonValue.Create(SignalNames.Of(channel)))]),
            ["sampleRateHz"] = info.SampleRateHz,
        });
        while (ReadLine() is { } line)
        {
            Write(Answer(new Fields(YamlReader.Read("the request", line)), info.SampleRateHz));
        }
    }

    private JsonObject Answer(Fields keys, int rateHz)
    {
        var signal = SignalReader.Read(keys.Section("signal")).Config;
        keys.Integer("sampleRateHz", rateHz, rateHz);
        int antennas = keys.Integer("antennas", 1, InputLimits.Antennas);
        var samples = buffer.Take(antennas * keys.Integer("samples", 1, (int)(InputLimits.RequestSamples / antennas)));
        for (int start = 0; start < samples.Length; start += SamplesPerRead)
        {
            var bytes = MemoryMarshal.AsBytes(samples.Slice(start, Math.Min(SamplesPerRead, samples.Length - start)));
            if (input.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            {
                throw new InputException("The input ends in the middle of a request's samples.");
            }
        }

        try
        {
            return Replies.ToJson(signal.Channel, receiver.Ask(new ReceiverRequest(signal, rateHz, antennas, samples, keys.Flag("newData", true))));
        }
        catch (DeclinedException declined)
        {
            return Replies.Unsupported(declined.Message);
        }
    }

    private string? ReadLine()
    {
        var line = new List<byte>();
        for (int next; (next = input.ReadByte()) is not (-1 or '\n');)
        {
            line.Add((byte)next);
            if (line.Count > ProtocolLimits.LineBytes)
            {
                throw new InputException($"A request's line is longer than the limit of {ProtocolLimits.LineBytes >> 20} MB.");
            }
        }

        return line.Count == 0 ? null : Encoding.UTF8.GetString([.. line]);
    }

    private void Write(JsonObject json)
    {
        output.Write(Encoding.UTF8.GetBytes(json.ToJsonString() + "\n"));
        output.Flush();
    }
}
