# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 1 throughput, one tone at 15 kHz.
# idealSnrDb is what `nbiot bound` finds for perfect channel knowledge, good to 0.3 dB.
kind: npusch-throughput
source: TS 36.104 V19.2.0 Table 8.5.1.1.1-2
defaults:
  antennas: 2
  signal: {channel: npusch1, cellId: 0, rnti: 1, firstTone: 0}
  propagation: {profile: etu, dopplerHz: 1}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: 36.104/npusch1/a16-2-r1-etu1
    signal: {frc: A16-2, repetitions: 1}
    snrDb: -2.1
    idealSnrDb: -6.8
  - id: 36.104/npusch1/a16-2-r16-etu1
    signal: {frc: A16-2, repetitions: 16}
    snrDb: -8.8
    idealSnrDb: -18.9
  - id: 36.104/npusch1/a16-2-r64-etu1
    signal: {frc: A16-2, repetitions: 64}
    snrDb: -12.6
    idealSnrDb: -25.6
