# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, Medium Range base station, standalone operation.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 7.3-11
defaults:
  appliesTo: {class: [medium-range], operation: [standalone]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.141/dynamic-range/medium-range-standalone-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -94.4, noiseDbm: -91, noiseBandwidthKhz: 200}
  - id: sensitivity/36.141/dynamic-range/medium-range-standalone-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -100.3, noiseDbm: -91, noiseBandwidthKhz: 200}
