kind: npusch-ack
source: A laboratory's own
defaults:
  signal: {channel: npusch2, spacingKhz: 3.75, repetitions: 1, cellId: 3, rnti: 70}
  propagation: {profile: epa, dopplerHz: 5}
  snrDb: 1
  limits: {missedAck: 0.1, dtxToAck: 0.1}
cases:
  - id: lab/lowest
    signal: {firstTone: 0}
  - id: lab/anywhere
    signal: {firstTone: random}
  - id: lab/beside-another
    signal: {spacingKhz: 15, firstTone: 11}
    impairments:
      interferers:
        - signal: {channel: npusch2, spacingKhz: 15, repetitions: 1, cellId: 3, rnti: 71, firstTone: random}
          snrDb: -3
