# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, Wide Area base station, standalone operation.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 7.3-5
defaults:
  appliesTo: {class: [wide-area], operation: [standalone]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.141/dynamic-range/wide-area-standalone-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -99.4, noiseDbm: -96, noiseBandwidthKhz: 200}
  - id: sensitivity/36.141/dynamic-range/wide-area-standalone-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -105.3, noiseDbm: -96, noiseBandwidthKhz: 200}
