namespace NbIotConformance.Simulation.Scenarios;

/// <summary>A statement under a heading, such as a choice made where the standard leaves one open.</summary>
public sealed record Reading(string Topic, string Text);
