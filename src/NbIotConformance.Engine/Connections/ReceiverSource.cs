namespace NbIotConformance.Engine.Connections;

/// <summary>Where instances of the receiver under test come from.</summary>
/// <param name="Spec">What the user gave to --receiver.</param>
/// <param name="Create">Makes an instance for one job. It throws InputException if the spec is at fault, else ReceiverException.</param>
public sealed record ReceiverSource(string Spec, Func<IReceiver> Create)
{
    public static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(30);

    /// <summary>For trials that ask no receiver.</summary>
    public static readonly ReceiverSource None = new("", () => throw new InvalidOperationException("No receiver is attached."));

    /// <summary>Shown each request with its reply, or with null if the receiver threw.</summary>
    public Action<ReceiverRequest, ReceiverReply?>? Watch { get; init; }

    /// <summary>How long the receiver may take over one reply.</summary>
    public TimeSpan Timeout { get; init; } = DefaultTimeout;

    /// <summary>Whether it is somebody else's code, from which the time taken to make a trial must be hidden.</summary>
    public bool IsOutside { get; init; }

    /// <summary>Whether it takes a higher rate than its own where a case needs one. Only the reference receiver does.</summary>
    public bool FollowsRate { get; init; }

    /// <summary>The files that make up the receiver, for the report.</summary>
    public IReadOnlyList<InputFile> Files { get; init; } = [];
}
