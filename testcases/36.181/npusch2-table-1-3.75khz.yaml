# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 2 at 3.75 kHz: missed ACKs, and noise read as an ACK. In this version every SNR stands in square brackets.
# The drift comes to 64 Hz over the segment, and 0.08 us for each resource unit.
# Subcarrier 38 is the lowest that a grant can name (TS 36.213 Table 16.4.2-1).
kind: npusch-ack
source: TS 36.181 V18.2.0 Table 8.5.2.5-1
defaults:
  appliesTo: {class: [geo, leo]}
  signal: {channel: npusch2, spacingKhz: 3.75, repetitions: 16, segmentMs: 128, firstTone: 38, cellId: 0, rnti: 1, harqAck: ack}
  propagation: {profile: ntn-tdla100, dopplerHz: 1, drift: {frequencyHzPerS: 500, delayUsPerS: 10}}
  limits: {missedAck: 0.01, dtxToAck: 0.01}
cases:
  - id: 36.181/npusch2/3.75khz-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    snrDb: 2.4
  - id: 36.181/npusch2/3.75khz-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    snrDb: -3.3
