using System.Net;

namespace NbIotConformance.Cli.Live;

/// <summary>Where the first antenna is served. Each further one takes the next port.</summary>
internal sealed record ZeroMqAddress(IPAddress Host, int Port)
{
    /// <summary>Without a host it is the loopback address, so that nothing is offered to the network unasked.</summary>
    public static ZeroMqAddress Parse(string text, int antennas)
    {
        string address = text.StartsWith("tcp://", StringComparison.OrdinalIgnoreCase) ? text["tcp://".Length..] : text;
        int colon = address.LastIndexOf(':');
        var host = address[..Math.Max(0, colon)] switch
        {
            "" or "localhost" => IPAddress.Loopback,
            "*" => IPAddress.Any,
            var name => name.Count('.') == 3 && IPAddress.TryParse(name, out var parsed) ? parsed : null,
        };
        return host is not null && ushort.TryParse(address.AsSpan(colon + 1), out ushort port) && port > 0
            && port + antennas - 1 <= IPEndPoint.MaxPort
            ? new ZeroMqAddress(host, port)
            : throw new InputException($"--zmq is {Quoting.Quote(text)}. Use a port such as 5555, or an IPv4 address such as tcp://127.0.0.1:5555.");
    }

    public string Of(int antenna) => $"tcp://{Host}:{Port + antenna}";
}
