# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 1 in every cell and place, with the offsets of a real device. Each SNR is that of the
# TS 36.104 row for the same reference channel plus 1 dB, which is this project's allowance for the offsets.
kind: npusch-throughput
source: This project's own limit
defaults:
  antennas: 2
  signal: {channel: npusch1, cellId: random, rnti: random, firstTone: random, frame: random, slot: random, groupHopping: random}
  propagation: {profile: etu, dopplerHz: 1, frequencyOffsetHz: [-200, 200], delayUs: [-2, 2]}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: robustness/npusch1/anywhere-a16-1
    signal: {frc: A16-1, repetitions: 1}
    snrDb: -0.9
  - id: robustness/npusch1/anywhere-a16-2
    signal: {frc: A16-2, repetitions: 1}
    snrDb: -1.1
  - id: robustness/npusch1/anywhere-a16-3
    signal: {frc: A16-3, repetitions: 2}
    snrDb: -2.0
  - id: robustness/npusch1/anywhere-a16-4
    signal: {frc: A16-4, repetitions: 2}
    snrDb: 0.4
  - id: robustness/npusch1/anywhere-a16-5
    signal: {frc: A16-5, repetitions: 2}
    snrDb: 0.3
  - id: robustness/npusch1/anywhere-a16-3-r16
    signal: {frc: A16-3, repetitions: 16}
    snrDb: -7.1
  - id: robustness/npusch1/signalled-pilots
    signal: {frc: A16-4, repetitions: 2, groupHopping: false, baseSequence: 9, cyclicShift: 3}
    snrDb: 0.4
  - id: robustness/npusch1/40db-weaker
    signal: {frc: A16-3, repetitions: 2}
    impairments: {gainDb: -40}
    snrDb: -2.0
  - id: robustness/npusch1/40db-stronger
    signal: {frc: A16-3, repetitions: 2}
    impairments: {gainDb: 40}
    snrDb: -2.0
  - id: robustness/npusch1/real-radio
    signal: {frc: A16-3, repetitions: 16}
    propagation: {phaseNoiseHz: 0.5}
    impairments: {frequencyDriftHzPerS: 22.5, clockErrorPpm: 20, iqGainDb: 0.5, iqPhaseDeg: 3, dcDb: -20, adcBits: 8}
    snrDb: -7.1
  - id: robustness/npusch1/beside-npusch
    signal: {frc: A16-3, repetitions: 2, firstTone: 0}
    impairments:
      interferers:
        - signal: {frc: A16-3, firstTone: 3, repetitions: 2, cellId: 0, rnti: random}
          snrDb: 8
          frequencyOffsetHz: [-200, 200]
    snrDb: -2.0
  - id: robustness/npusch1/soft-combining
    # One transmission carries 1.33 bits a symbol where QPSK at 1 dB can hold 1.13, so a receiver that does not combine
    # delivers almost nothing. The limit allows all four transmissions for each block; two are enough in theory.
    antennas: 1
    signal: {frc: A15-1, repetitions: 1}
    propagation: {profile: awgn, dopplerHz: 0}
    snrDb: 1.0
    limits: {throughput: 0.25}
  - id: robustness/npusch1/soft-combining-in-a-fade
    # A slow flat fade on one antenna lasts through all retransmissions. Without combining, capacity and Rayleigh's distribution
    # cap the throughput at about 0.1. With it, a decoder 3 dB from capacity reaches about 0.19. The limit lies between.
    # Both figures are for a fresh fade under each block, which weighs the deep fades, where combining matters, the most.
    fading: per-block
    antennas: 1
    signal: {frc: A15-1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0, frame: 0, slot: 0, groupHopping: false}
    propagation: {profile: flat, frequencyOffsetHz: 0, delayUs: 0}
    snrDb: 0.0
    limits: {throughput: 0.15}
