# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, Local Area base station, standalone operation.
kind: npusch-throughput
source: TS 36.104 V19.2.0 Table 7.3.1-7
defaults:
  appliesTo: {class: [local-area], operation: [standalone]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.104/dynamic-range/local-area-standalone-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -91.7, noiseDbm: -88, noiseBandwidthKhz: 200}
  - id: sensitivity/36.104/dynamic-range/local-area-standalone-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -97.6, noiseDbm: -88, noiseBandwidthKhz: 200}
