namespace NbIotConformance.Reports;

/// <summary>A results file cannot be used. The message is a plain sentence that the tool prints as it is, with exit code 2.</summary>
internal sealed class ResultsFileException(string message, Exception? cause = null) : Exception(message, cause);
