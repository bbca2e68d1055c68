# yaml-language-server: $schema=../case-file.schema.json
# Reference sensitivity, LEO class. The noise figure is that of TR 38.863 V18.0.0 Table 7.3.3.1-1; --noise-figure replaces it.
kind: npusch-throughput
source: TS 36.108 V18.4.0 Table 7.2.2-4
defaults:
  appliesTo: {class: [leo]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
  level: {noiseFigureDb: 4.3}
cases:
  - id: sensitivity/36.108/reference/leo-a14-1
    signal: {frc: A14-1}
    level: {signalDbm: -128.0}
  - id: sensitivity/36.108/reference/leo-a14-2
    signal: {frc: A14-2}
    level: {signalDbm: -134.0}
