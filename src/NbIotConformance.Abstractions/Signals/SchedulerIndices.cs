namespace NbIotConformance;

/// <summary>An NPUSCH format 1 grant as the fields of DCI format N0 give it (TS 36.213 16.5.1.1 and 16.5.1.2).</summary>
/// <param name="Subcarrier">I_sc.</param>
/// <param name="Mcs">I_MCS. It is 15 for 16QAM.</param>
/// <param name="ResourceUnits">I_RU.</param>
/// <param name="Repetitions">I_Rep.</param>
/// <param name="Mcs16Qam">For 16QAM, I'_MCS, which the repetition field then carries. Otherwise null.</param>
public readonly record struct SchedulerIndices(int Subcarrier, int Mcs, int ResourceUnits, int Repetitions, int? Mcs16Qam);
