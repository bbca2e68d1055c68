kind: papr
source: A laboratory's own limits
cases:
  - {id: lab/papr, signal: {frc: A16-3, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}, limits: {paprDb: 5, percentile: 99}}
