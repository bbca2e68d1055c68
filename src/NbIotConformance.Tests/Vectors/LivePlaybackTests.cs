using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NetMQ;
using NetMQ.Sockets;

namespace NbIotConformance.Tests.Vectors;

[NonParallelizable]
internal sealed class LivePlaybackTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    [Test]
    public void A_client_that_stalls_loses_no_sample()
    {
        using var folder = new TempFolder();
        string key = Station.Key(folder, Ack, 2, "antennas=1");
        var (port, serving) = Serve(folder, key);
        Nbiot.Run("play", "--again", key, "--format", "cf32", "--out", folder.PathOf("file"));
        byte[] expected = File.ReadAllBytes(folder.PathOf("file/signal.sigmf-data"));

        var received = new List<byte>();
        using (var client = new RequestSocket($">tcp://127.0.0.1:{port}"))
        {
            // As srsRAN asks, then a stall, then as GNU Radio asks.
            received.AddRange(Ask(client, [0xFF]).Should().HaveCount(240 * 8).And.Subject);
            Thread.Sleep(500);
            while (received.Count < expected.Length)
            {
                received.AddRange(Ask(client, [0xE8, 3, 0, 0]).Should().HaveCountLessThanOrEqualTo(1000 * 8).And.Subject);
            }
        }

        serving.Result.ExitCode.Should().Be(0, serving.Result.ToString());
        received.SequenceEqual(expected).Should().BeTrue();
    }

    [Test]
    public void A_client_that_leaves_ends_the_command()
    {
        using var folder = new TempFolder();
        var (port, serving) = Serve(folder, Station.Key(folder, Ack, 2));
        using (var client = new RequestSocket($">tcp://127.0.0.1:{port}"))
        {
            Ask(client, [0]);
        }

        serving.Wait(Patience).Should().BeTrue();
        serving.Result.Error.Should().Contain($"The client left tcp://127.0.0.1:{port} after 0.001 s");
        serving.Result.ExitCode.Should().Be(3);
    }

    [Test]
    public void A_busy_port_is_refused_before_anything_is_written()
    {
        using var folder = new TempFolder();
        int port = FreePorts();
        using var busy = new TcpListener(IPAddress.Loopback, port + 1);
        busy.Start();
        var outcome = Nbiot.Run("play", Ack, "--zmq", $"{port}", "--out", folder.PathOf("bench"));

        outcome.Error.Should().Contain($"{port + 1} is in use");
        (outcome.ExitCode, Directory.GetFileSystemEntries(folder.Root).Length).Should().Be((2, 0));
    }

    [TestCase(Ack, true)]
    [TestCase("36.104/npusch1/a16-5-r2-etu1", true)]
    [TestCase("36.104/nprach/fdd-f0-r8-awgn", false)]
    [Category(Categories.Long)]
    public void A_station_behind_GNU_Radio_passes(string id, bool fitsOnDisk)
    {
        string python = Needs.Python("gnuradio.zeromq");
        using var folder = new TempFolder();
        string key = Station.Key(folder, id);
        var (port, serving) = Serve(folder, key);
        string[] pipes = [folder.PathOf("antenna1"), folder.PathOf("antenna2")];
        Shell.Run(Needs.Program("mkfifo"), pipes);
        string samples = Station.Schedule(folder.PathOf("bench")).GetProperty("samples").GetRawText();
        string script = Repository.PathOf("src/NbIotConformance.Tests/Vectors/take_stream.py");
        var radio = Task.Run(() => Shell.Run(python, [script, $"{port}", samples, .. pipes]));
        Nbiot.Run(["play", "--again", key, "--format", "cf32", "--out", folder.PathOf("file"), .. fitsOnDisk ? [] : new[] { "--dry-run" }]);
        using var file = fitsOnDisk ? IqFile.Open(folder.PathOf("file/signal.sigmf-meta")) : null;

        using FileStream first = File.OpenRead(pipes[0]), second = File.OpenRead(pipes[1]);
        var live = Station.From([first, second]);
        var log = Station.Receive(folder.PathOf("bench"), (antenna, start, taken) =>
        {
            live(antenna, start, taken);
            if (file is not null)
            {
                var stored = new Iq[taken.Length];
                file.Read(antenna, start, stored);
                MemoryMarshal.AsBytes(taken).SequenceEqual(MemoryMarshal.AsBytes(stored.AsSpan())).Should().BeTrue();
            }
        });
        Task.WaitAll(first.CopyToAsync(Stream.Null), second.CopyToAsync(Stream.Null));

        (radio.Result.ExitCode, serving.Result.ExitCode).Should().Be((0, 0), $"{radio.Result} {serving.Result}");
        var scored = Station.Score(folder, log);
        scored.ExitCode.Should().Be(0, scored.ToString());
    }

    [Test]
    [Category(Categories.Long)]
    public void The_flowgraph_compiles()
    {
        using var folder = new TempFolder();
        var compiled = Shell.Run(Needs.Program("grcc"), "--output", folder.Root, Repository.PathOf("docs/reference/playback-to-sdr.grc"));

        compiled.ExitCode.Should().Be(0, compiled.ToString());
        File.ReadAllText(folder.PathOf("playback_to_sdr.py")).Should().ContainAll("zeromq.req_source", "tcp://127.0.0.1:5556", "uhd.usrp_sink");
    }

    private static byte[] Ask(RequestSocket client, byte[] request)
    {
        client.SendFrame(request);
        client.TryReceiveFrameBytes(Patience, out byte[]? reply).Should().BeTrue();
        return reply!;
    }

    // Returns once the schedule is written, by when the ports are bound.
    private static (int Port, Task<Outcome> Serving) Serve(TempFolder folder, string key)
    {
        int port = FreePorts();
        var serving = Task.Run(() => Nbiot.Run("play", "--again", key, "--zmq", $"{port}", "--out", folder.PathOf("bench")));
        SpinWait.SpinUntil(() => serving.IsCompleted || File.Exists(folder.PathOf("bench/schedule.json")), Patience);
        serving.IsCompleted.Should().BeFalse(serving.IsCompleted ? serving.Result.ToString() : "");
        return (port, serving);
    }

    private static int FreePorts()
    {
        while (true)
        {
            using var first = new TcpListener(IPAddress.Loopback, 0);
            first.Start();
            int port = ((IPEndPoint)first.LocalEndpoint).Port;
            using var second = new TcpListener(IPAddress.Loopback, port + 1);
            try
            {
                second.Start();
                return port;
            }
            catch (SocketException)
            {
                // Try another pair.
            }
        }
    }
}
