# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 2 at 3.75 kHz: missed ACKs, and noise read as an ACK (clause 8.5.2.1).
# Subcarrier 38 is the lowest that a grant can name (TS 36.213 Table 16.4.2-1).
kind: npusch-ack
source: TS 36.141 V18.3.0 Table 8.5.2.5-1
defaults:
  antennas: 2
  signal: {channel: npusch2, spacingKhz: 3.75, firstTone: 38, cellId: 0, rnti: 1, harqAck: ack}
  propagation: {profile: epa, dopplerHz: 5}
  limits: {missedAck: 0.01, dtxToAck: 0.01}
cases:
  - id: 36.141/npusch2/3.75khz-r1-epa5
    signal: {repetitions: 1}
    snrDb: 7.6
  - id: 36.141/npusch2/3.75khz-r16-epa5
    signal: {repetitions: 16}
    snrDb: -4.7
  - id: 36.141/npusch2/3.75khz-r64-epa5
    signal: {repetitions: 64}
    snrDb: -10.3
