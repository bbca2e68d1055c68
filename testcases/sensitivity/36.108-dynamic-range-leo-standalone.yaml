# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, LEO class, standalone operation.
kind: npusch-throughput
source: TS 36.108 V18.4.0 Table 7.3.2-3
defaults:
  appliesTo: {class: [leo], operation: [standalone]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.108/dynamic-range/leo-standalone-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -89.4, noiseDbm: -85.7, noiseBandwidthKhz: 200}
  - id: sensitivity/36.108/dynamic-range/leo-standalone-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -95.3, noiseDbm: -85.7, noiseBandwidthKhz: 200}
