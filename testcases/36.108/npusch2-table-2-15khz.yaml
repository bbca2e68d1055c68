# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 2 at 15 kHz: missed ACKs, and noise read as an ACK. In this version every SNR stands in square brackets.
# The drift comes to 16 Hz over the segment, and 0.02 us for each resource unit.
kind: npusch-ack
source: TS 36.108 V18.4.0 Table 8.5.2.2.1-2
defaults:
  appliesTo: {class: [geo, leo]}
  signal: {channel: npusch2, spacingKhz: 15, repetitions: 16, segmentMs: 32, firstTone: 0, cellId: 0, rnti: 1, harqAck: ack}
  propagation: {profile: ntn-tdla100, dopplerHz: 1, drift: {frequencyHzPerS: 500, delayUsPerS: 10}}
  limits: {missedAck: 0.01, dtxToAck: 0.01}
cases:
  - id: 36.108/npusch2/15khz-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    snrDb: 5.1
  - id: 36.108/npusch2/15khz-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    snrDb: -3.3
