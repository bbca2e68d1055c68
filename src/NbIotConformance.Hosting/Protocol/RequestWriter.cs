using System.Buffers;
using System.Runtime.InteropServices;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>Sends a receiver its requests, grants and blocks. A short message goes out in one write, which wakes the receiver once.</summary>
internal sealed class RequestWriter : IDisposable
{
    public const int BytesPerWrite = 1 << 18;

    private readonly ArrayBufferWriter<byte> pending = new();
    private readonly Stream output;
    private readonly Greeting greeting;
    private readonly RequestLines lines;

    public RequestWriter(Stream output, Greeting greeting) =>
        (this.output, this.greeting, lines) = (output, greeting, new RequestLines(greeting.Protocol, pending));

    public void Send(ReceiverRequest request)
    {
        lines.Write(request);
        Send(request.AllSamples);
    }

    /// <summary>It goes out with the next block.</summary>
    public void Queue(StreamGrant grant) => lines.Write(grant);

    public void Send(SampleBlock block)
    {
        lines.Write(block, greeting.Info.SampleRateHz);
        Send(block.AllSamples);
    }

    public void Dispose() => lines.Dispose();

    private void Send(ReadOnlySpan<Iq> samples)
    {
        bool isInteger = greeting.Info.FrontEnd?.SampleType == SampleFormat.Sc16;
        int sampleBytes = isInteger ? Int16Samples.Bytes : 2 * sizeof(float);
        do
        {
            // The line counts too, so that a write fits the pipe.
            var part = samples[..Math.Clamp((BytesPerWrite - pending.WrittenCount) / sampleBytes, 0, samples.Length)];
            samples = samples[part.Length..];
            if (isInteger)
            {
                int bytes = part.Length * Int16Samples.Bytes;
                Int16Samples.Encode(part, pending.GetSpan(bytes)[..bytes]);
                pending.Advance(bytes);
            }
            else if (pending.WrittenCount == 0)
            {
                output.Write(MemoryMarshal.AsBytes(part));
                continue;
            }
            else
            {
                pending.Write(MemoryMarshal.AsBytes(part));
            }

            output.Write(pending.WrittenSpan);
            pending.ResetWrittenCount();
        }
        while (!samples.IsEmpty);

        output.Flush();
    }
}
