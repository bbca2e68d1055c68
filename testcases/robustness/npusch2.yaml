# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 2 in every cell and place, with the offsets of a real device. Each SNR is that of the TS 36.104 row plus 1 dB.
# A NACK read as an ACK loses data for good, so it is held to a tenth of the standard's other limits, as LTE's PUCCH is.
kind: npusch-ack
source: This project's own limit
defaults:
  antennas: 2
  signal: {channel: npusch2, spacingKhz: 15, repetitions: 1, cellId: random, rnti: random, firstTone: random, frame: random, slot: random}
  propagation: {profile: epa, dopplerHz: 5, frequencyOffsetHz: [-200, 200], delayUs: [-2, 2]}
  snrDb: 7.3
  limits: {missedAck: 0.01, dtxToAck: 0.01}
cases:
  - id: robustness/npusch2/anywhere-15khz
    limits: {nackToAck: 0.001}
  - id: robustness/npusch2/anywhere-3.75khz
    signal: {spacingKhz: 3.75}
    snrDb: 8.0
    limits: {nackToAck: 0.001}
  - id: robustness/npusch2/anywhere-15khz-r16
    signal: {repetitions: 16}
    snrDb: -2.9
    limits: {nackToAck: 0.001}
  - id: robustness/npusch2/40db-weaker
    impairments: {gainDb: -40}
  - id: robustness/npusch2/40db-stronger
    impairments: {gainDb: 40}
  - id: robustness/npusch2/all-zeros
    impairments: {noise: false}
    limits: {missedAck: null}
