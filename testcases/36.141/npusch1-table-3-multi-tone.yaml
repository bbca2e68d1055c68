# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 1 throughput, 3, 6 and 12 tones.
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
    idealSnrDb: -6.3
  - id: 36.141/npusch1/a16-3-r16-etu1
    signal: {frc: A16-3, repetitions: 16}
    snrDb: -7.5
    idealSnrDb: -15.8
  - id: 36.141/npusch1/a16-3-r64-etu1
    signal: {frc: A16-3, repetitions: 64}
    snrDb: -10.8
    idealSnrDb: -22.8
  - id: 36.141/npusch1/a16-4-r2-etu1
    signal: {frc: A16-4, repetitions: 2}
    snrDb: 0.0
    idealSnrDb: -3.3
  - id: 36.141/npusch1/a16-4-r16-etu1
    signal: {frc: A16-4, repetitions: 16}
    snrDb: -6.2
    idealSnrDb: -12.0
  - id: 36.141/npusch1/a16-4-r64-etu1
    signal: {frc: A16-4, repetitions: 64}
    snrDb: -9.9
    idealSnrDb: -19.1
  - id: 36.141/npusch1/a16-5-r2-etu1
    signal: {frc: A16-5, repetitions: 2}
    snrDb: -0.1
    idealSnrDb: -2.6
  - id: 36.141/npusch1/a16-5-r16-etu1
    signal: {frc: A16-5, repetitions: 16}
    snrDb: -5.8
    idealSnrDb: -11.5
  - id: 36.141/npusch1/a16-5-r64-etu1
    signal: {frc: A16-5, repetitions: 64}
    snrDb: -9.5
    idealSnrDb: -17.8
