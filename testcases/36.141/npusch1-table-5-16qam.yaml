# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 1 throughput, 16QAM.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 8.5.1.5-5
defaults:
  optional: true
  antennas: 2
  signal: {channel: npusch1, cellId: 0, rnti: 1, firstTone: 0}
  propagation: {profile: etu, dopplerHz: 1}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: 36.141/npusch1/a16-7-r1-etu1
    signal: {frc: A16-7, repetitions: 1}
    snrDb: 9.7   # provisional in the standard
