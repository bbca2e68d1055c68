# yaml-language-server: $schema=../case-file.schema.json
# Reference sensitivity, Home base station. The noise figure is Wide Area's 5 dB plus the difference in level; --noise-figure replaces it.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 7.2-7
defaults:
  appliesTo: {class: [home]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
  level: {noiseFigureDb: 13}
cases:
  - id: sensitivity/36.141/reference/home-a14-1
    signal: {frc: A14-1}
    level: {signalDbm: -118.6}
  - id: sensitivity/36.141/reference/home-a14-2
    signal: {frc: A14-2}
    level: {signalDbm: -124.6}
