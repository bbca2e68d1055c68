# yaml-language-server: $schema=../case-file.schema.json
# Reference sensitivity, Wide Area base station. TS 36.141 4.1.2.2 assumes this noise figure; --noise-figure replaces it.
kind: npusch-throughput
source: TS 36.104 V19.2.0 Table 7.2.1-5
defaults:
  appliesTo: {class: [wide-area]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
  level: {noiseFigureDb: 5}
cases:
  - id: sensitivity/36.104/reference/wide-area-a14-1
    signal: {frc: A14-1}
    level: {signalDbm: -127.3}
  - id: sensitivity/36.104/reference/wide-area-a14-2
    signal: {frc: A14-2}
    level: {signalDbm: -133.3}
