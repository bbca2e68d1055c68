# yaml-language-server: $schema=../case-file.schema.json
# Reference sensitivity, GEO class. The noise figure is that of TR 38.863 V18.0.0 Table 7.3.3.1-1; --noise-figure replaces it.
kind: npusch-throughput
source: TS 36.181 V18.2.0 Table 7.2.5-3
defaults:
  appliesTo: {class: [geo]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
  level: {noiseFigureDb: 7.4}
cases:
  - id: sensitivity/36.181/reference/geo-a14-1
    signal: {frc: A14-1}
    level: {signalDbm: -123.9}
  - id: sensitivity/36.181/reference/geo-a14-2
    signal: {frc: A14-2}
    level: {signalDbm: -129.9}
