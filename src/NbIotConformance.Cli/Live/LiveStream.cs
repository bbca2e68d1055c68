using NbIotConformance.Captures.Storage;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Cli.Live;

/// <summary>A socket for each antenna. Each makes its own samples, so no antenna waits for another or is buffered for it.</summary>
internal sealed class LiveStream : IDisposable
{
    private readonly List<AntennaSocket> sockets = [];

    /// <exception cref="InputException">A port is busy.</exception>
    public LiveStream(ZeroMqAddress address, int antennas)
    {
        try
        {
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                sockets.Add(new AntennaSocket(address.Of(antenna)));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <exception cref="BrokenStreamException">A client left, or a second one came.</exception>
    public void Serve(Timeline timeline, SampleType type, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        void ServeAntenna(int antenna)
        {
            try
            {
                sockets[antenna].Serve(timeline, type, antenna, stop.Token);
            }
            catch (OperationCanceledException)
            {
                // Whatever stopped it is reported.
            }
            catch
            {
                stop.Cancel();
                throw;
            }
        }

        var threads = Enumerable.Range(0, sockets.Count).Select(antenna =>
            Task.Factory.StartNew(() => ServeAntenna(antenna), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        Task.WhenAll([.. threads]).GetAwaiter().GetResult();
        cancellation.ThrowIfCancellationRequested();
    }

    public void Dispose() => sockets.ForEach(socket => socket.Dispose());
}
