# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH in a cell with NPRACH resources on its subcarriers. Every burst has to wait (TS 36.211 10.1.3.6), and other devices send strong
# preambles meanwhile. Each SNR is that of the TS 36.104 row for the same burst plus 1 dB, as in the other cases of this suite.
source: This project's own limit
defaults:
  antennas: 2
  signal:
    cellId: random
    rnti: random
    frame: random
    slot: random
    nprachResources: [{format: "1", repetitions: 4, periodMs: 40, startMs: 8, subcarrierOffset: 0, subcarriers: 24}]
  propagation: {frequencyOffsetHz: [-200, 200], delayUs: [-2, 2]}
  impairments: {nprachUsers: {count: 2, snrDb: 20}}
cases:
  # The resource leaves 14 ms in every 40, which each of these bursts outlasts.
  - id: robustness/npusch1/postponed-a16-5
    kind: npusch-throughput
    signal: {frc: A16-5, repetitions: 16, groupHopping: random}
    propagation: {profile: etu, dopplerHz: 1}
    harqTransmissions: 4
    snrDb: -5.4
    limits: {throughput: 0.7}
  - id: robustness/npusch1/postponed-a16-2
    kind: npusch-throughput
    signal: {frc: A16-2, repetitions: 1, firstTone: 5, groupHopping: random}
    propagation: {profile: etu, dopplerHz: 1}
    harqTransmissions: 4
    snrDb: -1.1
    limits: {throughput: 0.7}
  - id: robustness/npusch1/postponed-a16-1
    kind: npusch-throughput
    signal: {frc: A16-1, repetitions: 1, firstTone: 23, groupHopping: random}
    propagation: {profile: etu, dopplerHz: 1}
    harqTransmissions: 4
    snrDb: -0.9
    limits: {throughput: 0.7}
  - id: robustness/npusch1/postponed-across-a-gap
    # Waiting counts towards the 256 ms, so this burst of 256 ms meets the 40 ms gap. Half of its lowest tone lies in each resource.
    kind: npusch-throughput
    signal:
      frc: A16-3
      repetitions: 64
      firstTone: 3
      nprachResources:
        - {format: "0", repetitions: 1, periodMs: 80, startMs: 8, subcarrierOffset: 2, subcarriers: 12}
        - {format: "0", repetitions: 8, periodMs: 240, startMs: 16, subcarrierOffset: 2, subcarriers: 12}
    propagation: {profile: etu, dopplerHz: 1}
    harqTransmissions: 4
    snrDb: -10.4
    limits: {throughput: 0.7}
  - id: robustness/npusch2/postponed-15khz-r16
    kind: npusch-ack
    signal: {channel: npusch2, spacingKhz: 15, firstTone: random, repetitions: 16}
    propagation: {profile: epa, dopplerHz: 5}
    snrDb: -2.9
    limits: {missedAck: 0.01, dtxToAck: 0.01}
  - id: robustness/npusch2/postponed-from-the-start
    # The granted slot lies in the resource, so the whole burst waits, and is scrambled for the slot in which it really begins.
    kind: npusch-ack
    signal: {channel: npusch2, spacingKhz: 15, firstTone: random, repetitions: 1, frame: 1, slot: 4}
    propagation: {profile: epa, dopplerHz: 5}
    snrDb: 7.3
    limits: {missedAck: 0.01, dtxToAck: 0.01}
