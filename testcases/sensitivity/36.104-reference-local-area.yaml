# yaml-language-server: $schema=../case-file.schema.json
# Reference sensitivity, Local Area base station. The noise figure is Wide Area's 5 dB plus the difference in level; --noise-figure replaces it.
kind: npusch-throughput
source: TS 36.104 V19.2.0 Table 7.2.1-5a
defaults:
  appliesTo: {class: [local-area]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
  level: {noiseFigureDb: 13}
cases:
  - id: sensitivity/36.104/reference/local-area-a14-1
    signal: {frc: A14-1}
    level: {signalDbm: -119.3}
  - id: sensitivity/36.104/reference/local-area-a14-2
    signal: {frc: A14-2}
    level: {signalDbm: -125.3}
