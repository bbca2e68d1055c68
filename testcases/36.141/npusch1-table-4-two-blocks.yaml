# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 1 throughput, two interleaved transport blocks.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 8.5.1.5-4
defaults:
  optional: true
  antennas: 2
  signal: {channel: npusch1, cellId: 0, rnti: 1, firstTone: 0}
  propagation: {profile: etu, dopplerHz: 1}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: 36.141/npusch1/a16-6-r64-etu1
    signal: {frc: A16-6, repetitions: 64}
    snrDb: -13.3
