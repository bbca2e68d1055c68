using System.Security.Cryptography;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Vectors.Export;

/// <summary>What, with the cases, fixes every trial of an export.</summary>
/// <param name="Name">Public. It starts every trial id, so that answers to another export are noticed.</param>
/// <param name="Seed">Secret: all truth follows from it.</param>
/// <param name="SampleRateHz">The rate of the recordings.</param>
public sealed record ExportSettings(string Name, long Seed, int SampleRateHz)
{
    // Without vowels a spreadsheet cannot take an id for a date or a number.
    private const string NameLetters = "bcdfghjklmnpqrstvwxz";

    /// <summary>Of each check, in place of enough for a verdict.</summary>
    public int? Trials { get; init; }

    public Declaration? Declaration { get; init; }

    /// <summary>The form of the recordings. Null for plain bursts, which are all scaled to one mean power.</summary>
    public ReceiverFrontEnd? FrontEnd { get; init; }

    /// <summary>The samples of each transmission that come before its nominal start.</summary>
    public int LeadInSamples => FrontEndRules.LeadInSamples(SampleRateHz, FrontEnd);

    /// <summary>The KEY=VALUE texts of --set.</summary>
    public IReadOnlyList<string> Overrides { get; init; } = [];

    /// <summary>Null unless the trials are played on the frame clock.</summary>
    public PlaybackSettings? Playback { get; init; }

    /// <summary>Of a playback.</summary>
    public PlaybackLayout Layout { get; init; } = new();

    /// <summary>Of the tool that made the export.</summary>
    public string ToolVersion { get; init; } = ToolBuild.Version;

    public static ExportSettings Secret(int sampleRateHz) => new(RandomNumberGenerator.GetString(NameLetters, 4), SecretSeed.Draw(), sampleRateHz);
}
