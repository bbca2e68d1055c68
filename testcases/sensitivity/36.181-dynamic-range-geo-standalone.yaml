# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, GEO class, standalone operation.
kind: npusch-throughput
source: TS 36.181 V18.2.0 Table 7.3.5-2
defaults:
  appliesTo: {class: [geo], operation: [standalone]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.181/dynamic-range/geo-standalone-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -97.0, noiseDbm: -93.6, noiseBandwidthKhz: 200}
  - id: sensitivity/36.181/dynamic-range/geo-standalone-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -102.9, noiseDbm: -93.6, noiseBandwidthKhz: 200}
