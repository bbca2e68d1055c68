using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>Writes the lines that a receiver is sent, each with its line break. Signals are kept, so that a steady trial allocates nothing.</summary>
internal sealed class RequestLines(int protocol, IBufferWriter<byte> output) : IDisposable
{
    // A stream has each grant in every frame. Cases with random keys would grow the store without end.
    private const int MostKept = 8192;

    private readonly Dictionary<SignalConfig, byte[]> signals = [];
    private readonly Utf8JsonWriter json = new(output);

    public void Write(ReceiverRequest request)
    {
        json.WriteStartObject();
        WriteSignal(request.Signal);
        json.WriteNumber("sampleRateHz"u8, request.SampleRateHz);
        json.WriteNumber("antennas"u8, request.Antennas);
        json.WriteNumber("samples"u8, request.SampleCount);
        json.WriteBoolean("newData"u8, request.NewData);
        if (protocol > 1)
        {
            json.WriteNumber("startSample"u8, request.StartSample);
            WriteIndices(request.Indices);
        }

        EndLine();
    }

    public void Write(StreamGrant grant)
    {
        json.WriteStartObject();
        json.WriteNumber("grant"u8, grant.Number);
        WriteSignal(grant.Signal);
        json.WriteBoolean("newData"u8, grant.NewData);
        json.WriteNumber("startSample"u8, grant.StartSample);
        json.WriteNumber("samples"u8, grant.Samples);
        WriteIndices(grant.Indices);
        EndLine();
    }

    public void Write(SampleBlock block, int sampleRateHz)
    {
        json.WriteStartObject();
        json.WriteNumber("firstSample"u8, block.FirstSample);
        json.WriteNumber("frame"u8, block.Frame);
        json.WriteNumber("subframe"u8, block.Subframe);
        json.WriteNumber("sampleRateHz"u8, sampleRateHz);
        json.WriteNumber("antennas"u8, block.Antennas);
        json.WriteNumber("samples"u8, block.SampleCount);
        EndLine();
    }

    public void Dispose() => json.Dispose();

    private void WriteSignal(SignalConfig signal)
    {
        if (!signals.TryGetValue(signal, out byte[]? keys))
        {
            if (signals.Count == MostKept)
            {
                signals.Clear();
            }

            JsonObject written = SignalJson.ToJson(signal);
            signals[signal] = keys = Encoding.UTF8.GetBytes(written.ToJsonString());
        }

        json.WritePropertyName("signal"u8);
        json.WriteRawValue(keys, skipInputValidation: true);
    }

    private void WriteIndices(SchedulerIndices? given)
    {
        if (given is not { } indices)
        {
            return;
        }

        json.WriteStartObject("indices"u8);
        json.WriteNumber("iSc"u8, indices.Subcarrier);
        json.WriteNumber("iMcs"u8, indices.Mcs);
        json.WriteNumber("iRu"u8, indices.ResourceUnits);
        json.WriteNumber("iRep"u8, indices.Repetitions);
        if (indices.Mcs16Qam is { } mcs)
        {
            json.WriteNumber("iMcs16Qam"u8, mcs);
        }

        json.WriteEndObject();
    }

    private void EndLine()
    {
        json.WriteEndObject();
        json.Flush();
        json.Reset();
        output.Write("\n"u8);
    }
}
