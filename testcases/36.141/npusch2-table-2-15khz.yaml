# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 2 at 15 kHz: missed ACKs, and noise read as an ACK (clause 8.5.2.1).
kind: npusch-ack
source: TS 36.141 V18.3.0 Table 8.5.2.5-2
defaults:
  antennas: 2
  signal: {channel: npusch2, spacingKhz: 15, firstTone: 0, cellId: 0, rnti: 1, harqAck: ack}
  propagation: {profile: epa, dopplerHz: 5}
  limits: {missedAck: 0.01, dtxToAck: 0.01}
cases:
  - id: 36.141/npusch2/15khz-r1-epa5
    signal: {repetitions: 1}
    snrDb: 6.9
  - id: 36.141/npusch2/15khz-r16-epa5
    signal: {repetitions: 16}
    snrDb: -3.3
  - id: 36.141/npusch2/15khz-r64-epa5
    signal: {repetitions: 64}
    snrDb: -8.9
