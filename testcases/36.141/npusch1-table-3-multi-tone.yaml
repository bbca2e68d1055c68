# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 1 throughput, 3, 6 and 12 tones.
# idealSnrDb is what `nbiot bound` finds for perfect channel knowledge, good to 0.3 dB.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 8.5.1.5-3
defaults:
  antennas: 2
  signal: {channel: npusch1, cellId: 0, rnti: 1, firstTone: 0}
  propagation: {profile: etu, dopplerHz: 1}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: 36.141/npusch1/a16-3-r2-etu1
    signal: {frc: A16-3, repetitions: 2}
    snrDb: -2.4
    idealSnrDb: -8.2
  - id: 36.141/npusch1/a16-3-r16-etu1
    signal: {frc: A16-3, repetitions: 16}
    snrDb: -7.5
    idealSnrDb: -17.1
  - id: 36.141/npusch1/a16-3-r64-etu1
    signal: {frc: A16-3, repetitions: 64}
    snrDb: -10.8
    idealSnrDb: -23.0
  - id: 36.141/npusch1/a16-4-r2-etu1
    signal: {frc: A16-4, repetitions: 2}
    snrDb: 0.0
    idealSnrDb: -5.2
  - id: 36.141/npusch1/a16-4-r16-etu1
    signal: {frc: A16-4, repetitions: 16}
    snrDb: -6.2
    idealSnrDb: -14.0
  - id: 36.141/npusch1/a16-4-r64-etu1
    signal: {frc: A16-4, repetitions: 64}
    snrDb: -9.9
    idealSnrDb: -20.1
  - id: 36.141/npusch1/a16-5-r2-etu1
    signal: {frc: A16-5, repetitions: 2}
    snrDb: -0.1
    idealSnrDb: -3.9
  - id: 36.141/npusch1/a16-5-r16-etu1
    signal: {frc: A16-5, repetitions: 16}
    snrDb: -5.8
    idealSnrDb: -13.2
  - id: 36.141/npusch1/a16-5-r64-etu1
    signal: {frc: A16-5, repetitions: 64}
    snrDb: -9.5
    idealSnrDb: -19.3
