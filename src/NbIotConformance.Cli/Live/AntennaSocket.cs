using System.Buffers.Binary;
using System.Net.Sockets;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Vectors.Playback;
using NetMQ;
using NetMQ.Monitoring;
using NetMQ.Sockets;

namespace NbIotConformance.Cli.Live;

/// <summary>Serves one antenna to one ZeroMQ REQ client. Samples go out only on request, so a client that stalls loses none.</summary>
internal sealed class AntennaSocket : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100), LastReplyTime = TimeSpan.FromSeconds(10);

    private readonly ResponseSocket socket = new();
    private readonly NetMQMonitor monitor;
    private readonly Task monitoring;
    private readonly string address;
    private int clients;
    private volatile bool hasLeft;

    /// <exception cref="InputException">The port is busy, or the address is not this machine's.</exception>
    public AntennaSocket(string address)
    {
        this.address = address;
        monitor = new NetMQMonitor(socket, $"inproc://{Guid.NewGuid()}", SocketEvents.Accepted | SocketEvents.Disconnected) { Timeout = Poll };
        monitor.Accepted += (_, _) => Interlocked.Increment(ref clients);
        monitor.Disconnected += (_, _) => hasLeft = true;
        monitoring = monitor.StartAsync();
        try
        {
            socket.Bind(address);
        }
        catch (Exception error) when (error is NetMQException or SocketException)
        {
            Dispose();
            throw new InputException($"{address} is in use, or is not an address of this machine. Name another with --zmq.", error);
        }
    }

    /// <summary>Returns when the client has the last sample.</summary>
    /// <exception cref="BrokenStreamException">The client left, or a second one came.</exception>
    public void Serve(Timeline timeline, SampleType type, int antenna, CancellationToken cancellation)
    {
        void Send(int _, long startSample, ReadOnlySpan<byte> bytes)
        {
            for (int sent = 0; sent < bytes.Length;)
            {
                double atS = (double)(startSample + (sent / type.Bytes)) / timeline.SampleRateHz;
                long wanted = AwaitRequest(atS, timeline, cancellation);
                int count = (int)Math.Min(wanted * type.Bytes, bytes.Length - sent);
                socket.SendFrame(bytes.Slice(sent, count).ToArray());
                sent += count;
            }
        }

        var samples = new PlaybackSamples(timeline, type) { OnlyAntenna = antenna };
        SampleSink sink = Send;
        for (int index = 0; index < timeline.OccasionCount; index++)
        {
            samples.Make(index, sink);
        }

        // Closing at once could drop the last reply.
        SpinWait.SpinUntil(() => hasLeft || socket.HasIn || cancellation.IsCancellationRequested, LastReplyTime);
    }

    public void Dispose()
    {
        SpinWait.SpinUntil(() => monitor.IsRunning || monitoring.IsCompleted);
        monitor.Stop();
        monitor.Dispose();
        socket.Dispose();
    }

    // GNU Radio's four bytes say how many samples it has room for. srsRAN's one byte says nothing, and gets a subframe.
    private long AwaitRequest(double atS, Timeline timeline, CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (hasLeft || Volatile.Read(ref clients) > 1)
            {
                string what = hasLeft ? "The client left" : "A second client came to";
                throw new BrokenStreamException(
                    FormattableString.Invariant($"{what} {address} after {atS:0.000} s of {timeline.DurationMs / 1000.0:0.000} s."));
            }

            var frames = new List<byte[]>();
            if (socket.TryReceiveMultipartBytes(Poll, ref frames))
            {
                return frames is [{ Length: sizeof(uint) } count]
                    ? Math.Max(1, BinaryPrimitives.ReadUInt32LittleEndian(count))
                    : timeline.SampleRateHz / 1000;
            }
        }
    }
}
