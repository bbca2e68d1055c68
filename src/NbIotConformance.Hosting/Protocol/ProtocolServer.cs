using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>The receiver's side of the protocol, which puts a built-in receiver or a plug-in behind exec:.</summary>
public sealed class ProtocolServer(ReceiverConnection receiver, Stream input, Stream output)
{
    private const int SamplesPerRead = 1 << 16;

    // Whole numbers are exact in JSON's floats up to here.
    private const double LargestCount = 1L << 53;

    private readonly StreamResults results = new();
    private ScratchBuffer<Iq> buffer;
    private ScratchBuffer<byte> integers;
    private SignalConfig? granted;

    /// <summary>Greets, and answers requests until the input ends.</summary>
    /// <exception cref="InputException">A request is malformed.</exception>
    public void Serve()
    {
        var info = receiver.Info;
        Write(Greeting.ToJson(info));
        while (ReadLine() is { } line)
        {
            var keys = new Fields(YamlReader.Read("the request", line));
            if (info.FrontEnd is not { Stream: true })
            {
                Write(AnswerRequest(keys, info));
            }
            else if (keys.Has("grant"))
            {
                TakeGrant(keys);
            }
            else
            {
                Write(AnswerBlock(keys, info));
            }
        }
    }

    private static long Count(Fields keys, string key) => (long)keys.Number(key, 0, LargestCount);

    private JsonObject AnswerRequest(Fields keys, ReceiverInfo info)
    {
        var signal = SignalReader.Read(keys.Section("signal")).Config;
        var samples = ReadSamples(keys, info, out int antennas);
        var request = new ReceiverRequest(signal, info.SampleRateHz, antennas, samples, keys.Flag("newData", true))
        {
            StartSample = keys.Integer("startSample", 0, (samples.Length / antennas) - 1, 0),
        };
        try
        {
            return Replies.ToJson(signal, receiver.AskAsIs(request));
        }
        catch (DeclinedException declined)
        {
            return Replies.Unsupported(declined.Message);
        }
    }

    private void TakeGrant(Fields keys)
    {
        var signal = SignalReader.Read(keys.Section("signal")).Config;
        int samples = keys.Integer("samples", 1, (int)SignalLimits.RequestSamples);
        granted = signal;
        receiver.PassOn(new StreamGrant(Count(keys, "grant"), signal, keys.Flag("newData", true), Count(keys, "startSample"), samples)
        {
            Indices = ChannelModule.Of(signal).Indices(signal),
        });
    }

    private JsonObject AnswerBlock(Fields keys, ReceiverInfo info)
    {
        int timeMs = (10 * keys.Integer("frame", 0, 1023)) + keys.Integer("subframe", 0, 9);
        var samples = ReadSamples(keys, info, out int antennas);
        results.Clear();
        receiver.PassOn(new SampleBlock(Count(keys, "firstSample"), timeMs, antennas, samples), results);
        var list = new JsonArray();
        foreach (var (grant, reply) in Enumerable.Range(0, results.Count).Select(results.At))
        {
            var result = granted is null ? [] : Replies.ToJson(granted, reply);
            result.Insert(0, "grant", grant);
            list.Add((JsonNode)result);
        }

        return new JsonObject { ["results"] = list };
    }

    private Span<Iq> ReadSamples(Fields keys, ReceiverInfo info, out int antennas)
    {
        keys.Integer("sampleRateHz", info.SampleRateHz, info.SampleRateHz);
        antennas = keys.Integer("antennas", 1, SignalLimits.Antennas);
        var samples = buffer.Take(antennas * keys.Integer("samples", 1, (int)(SignalLimits.RequestSamples / antennas)));
        bool isInteger = info.FrontEnd?.SampleType == SampleFormat.Sc16;
        for (int start = 0; start < samples.Length; start += SamplesPerRead)
        {
            var part = samples.Slice(start, Math.Min(SamplesPerRead, samples.Length - start));
            var bytes = isInteger ? integers.Take(part.Length * Int16Samples.Bytes) : MemoryMarshal.AsBytes(part);
            if (input.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
            {
                throw new InputException("The input ends in the middle of a request's samples.");
            }

            if (isInteger)
            {
                Int16Samples.Decode(bytes, part);
            }
        }

        return samples;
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
