namespace NbIotConformance.Phy;

/// <summary>
/// A user's file or argument is at fault. The message names the file, the place, the value and the remedy,
/// and is shown as it is, without a stack trace. The tool exits 2.
/// </summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
