using System.Text.RegularExpressions;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>Asks a receiver for a burst that it does not decline.</summary>
internal sealed partial class AcceptedStart(BringupPlan plan, Experiments experiments)
{
    private const int MostChanges = 3, MostHints = 4;
    private const int Cells = 504;
    private const string Cell = "signal.cellId";

    /// <summary>The first burst, or else one with few changes. Null if all are declined.</summary>
    public Setup? Find(Setup first)
    {
        var changes = plan.OtherStarts.Select(other => other.Change).ToList();
        var seen = new HashSet<string>([first.Identity]);
        var hinted = new HashSet<string>();
        List<Setup> setups = [first];
        for (int made = 0; made <= MostChanges; made++)
        {
            foreach (var setup in setups)
            {
                if (ReasonAgainst(setup) is not { } reason)
                {
                    return setup;
                }

                // A station that serves one cell or RNTI tends to say which.
                if (hinted.Count < MostHints && hinted.Add(reason) && FollowHints(setup, reason) is { } accepted)
                {
                    return accepted;
                }
            }

            var changed = setups.SelectMany(setup => changes.Select(change => setup.With(change)));
            setups = [.. changed.Where(setup => seen.Add(setup.Identity) && IsValid(setup))];
        }

        return null;
    }

    private static bool Mentions(string reason, string path) =>
        reason.Contains(path == Cell ? "cell" : Setup.NameOf(path), StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"\b(0x[0-9a-fA-F]+|[0-9]+(\.[0-9]+)?)\b")]
    private static partial Regex Number();

    private bool IsValid(Setup setup) => experiments.CaseOf(setup) is not null;

    private string? ReasonAgainst(Setup setup) => experiments.Try(setup) is { IsDeclined: true } probe ? probe.Fault!.Message : null;

    // Gives the keys that a reason names the numbers that it holds, and goes on while that leads to a reason about other keys.
    private Setup? FollowHints(Setup setup, string reason, int depth = 0)
    {
        var named = setup.Paths.Where(path => Mentions(reason, path) && Numbers.Parse(setup.ValueOf(path)) is not null).ToList();
        var numbers = Number().Matches(reason).Select(found => Numbers.Parse(found.Value)).OfType<double>().Distinct().Take(MostHints).ToList();
        IEnumerable<Setup> guesses = named.Count == 0 ? [] : [setup];
        foreach (string path in named.Take(MostChanges))
        {
            guesses = guesses.SelectMany(guess => numbers.Select(number => guess.With(path, number)).Prepend(guess));
        }

        var everyCell = named.Contains(Cell) ? Enumerable.Range(0, Cells).Select(cell => setup.With(Cell, cell)) : [];
        foreach (var guess in guesses.Concat(everyCell).Where(IsValid))
        {
            if (ReasonAgainst(guess) is not { } next)
            {
                return guess;
            }

            if (depth < MostChanges && !named.Exists(path => Mentions(next, path)))
            {
                return FollowHints(guess, next, depth + 1) ?? OneChangeFrom(guess);
            }
        }

        return null;
    }

    private Setup? OneChangeFrom(Setup setup) =>
        plan.OtherStarts.Select(other => setup.With(other.Change)).FirstOrDefault(changed => IsValid(changed) && ReasonAgainst(changed) is null);
}
