# yaml-language-server: $schema=../case-file.schema.json
# Reference sensitivity with the channel of TS 36.101 Table A.3.2-1c. The standard gives no noise figure; --noise-figure replaces this one.
kind: npdsch-throughput
source: TS 36.102 V18.4.0 Table 7.3B-1
cases:
  - id: 36.102/sensitivity/reference
    antennas: 1
    signal: {channel: npdsch, cellId: 0, rnti: 1, tbs: 88, subframes: 1, repetitions: 1}
    schedule: {rMax: 1, g: 8, offset: 0.25}
    level: {signalDbm: -108.2, noiseFigureDb: 9}
    limits: {throughput: 0.95}
