namespace NbIotConformance;

/// <summary>A file or an argument is at fault. The message names the file, the place, the value and the remedy, and can be shown as it is.</summary>
/// <param name="message">For the user.</param>
/// <param name="cause">The error behind it, if any.</param>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
