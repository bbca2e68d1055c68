# yaml-language-server: $schema=../case-file.schema.json
# What TS 36.104 leaves untested in an NPRACH receiver. The SNRs and limits are those of its format 0 and 1 rows
# (-2.1 dB in AWGN and 6.1 dB in EPA at 8 repetitions, 4.7 dB less for four times as many), applied to other conditions.
kind: nprach-detection
source: This project's own limit
defaults:
  antennas: 2
  signal: {channel: nprach, format: "0", repetitions: 8, cellId: 0}
  snrDb: -2.1
  limits: {detection: 0.99, timingErrorUs: 3.646}
cases:
  # The standard sends preamble 0 in cell 0 on the lowest twelve subcarriers.
  - id: robustness/nprach/every-preamble
  - id: robustness/nprach/every-cell
    signal: {cellId: random}
  - id: robustness/nprach/every-cell-fdd-f2
    signal: {format: "2", cellId: random}
    snrDb: -1.0
  - id: robustness/nprach/every-cell-tdd-f2
    signal: {duplex: tdd, format: "2", cellId: random}
  - id: robustness/nprach/48-subcarriers
    signal: {subcarriers: 48, cellId: 211}
    limits: {falseAlarm: 0.001}
  - id: robustness/nprach/offset-2
    signal: {subcarriers: 36, subcarrierOffset: 2, cellId: 503}
  - id: robustness/nprach/offset-34
    signal: {subcarrierOffset: 34, cellId: 66}
  - id: robustness/nprach/128-repetitions
    signal: {repetitions: 128, cellId: 145}
    propagation: {frequencyOffsetHz: [-200, 200]}
    snrDb: -11.5

  # The ends of the delay range, and both signs of frequency offset.
  - id: robustness/nprach/no-delay
    propagation: {delayUs: 0}
  - id: robustness/nprach/longest-delay
    propagation: {delayUs: 66.666}
  - id: robustness/nprach/no-delay-f1
    signal: {format: "1"}
    propagation: {delayUs: 0}
  - id: robustness/nprach/longest-delay-f1
    signal: {format: "1"}
    propagation: {delayUs: 259.374}
  - id: robustness/nprach/offset-plus-200hz
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 6.1
  - id: robustness/nprach/offset-minus-200hz
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: -200}
    snrDb: 6.1

  # The input level, noise included.
  - id: robustness/nprach/40db-weaker
    impairments: {gainDb: -40}
    limits: {falseAlarm: 0.001}
  - id: robustness/nprach/40db-stronger
    impairments: {gainDb: 40}
    limits: {falseAlarm: 0.001}

  # Other users. One of them is scored in each trial, and any of them may be that one.
  - id: robustness/nprach/twelve-users
    propagation: {frequencyOffsetHz: [-200, 200]}
    impairments: {otherUsers: [{count: 11}]}
    limits: {extraDetection: 0.01}
  - id: robustness/nprach/beside-20db-stronger
    propagation: {frequencyOffsetHz: [-200, 200]}
    impairments: {otherUsers: [{count: 1, relativeDb: 20}]}
    limits: {extraDetection: 0.01}
  - id: robustness/nprach/no-ghost
    propagation: {frequencyOffsetHz: [-200, 200]}
    snrDb: 30
    limits: {extraDetection: 0.01}
  - id: robustness/nprach/no-ghost-etu
    propagation: {profile: etu, dopplerHz: 5, frequencyOffsetHz: [-200, 200]}
    snrDb: 30
    limits: {detection: null, extraDetection: 0.01}

  # No preamble at all.
  - id: robustness/nprach/all-zeros
    impairments: {noise: false}
    limits: {detection: null, falseAlarm: 0.001}
  - id: robustness/nprach/dc
    signal: {subcarrierOffset: 18}
    impairments: {dcDb: 20}
    limits: {falseAlarm: 0.001}
  - id: robustness/nprach/beside-npusch
    impairments:
      interferers:
        - signal: {frc: A16-3, firstTone: 3, repetitions: 16, cellId: 0, rnti: random}
          snrDb: 20
          frequencyOffsetHz: [-200, 200]
    limits: {detection: null, falseAlarm: 0.001}
  - id: robustness/nprach/beside-single-tone-npusch
    impairments:
      interferers:
        - signal: {frc: A16-1, firstTone: 12, repetitions: 1, cellId: 0, rnti: random}
          snrDb: 30
          frequencyOffsetHz: [-200, 200]
    limits: {falseAlarm: 0.001}

  # An ordinary radio on both sides, and antennas that are neither independent nor equal.
  - id: robustness/nprach/real-radio
    propagation: {frequencyOffsetHz: [-200, 200], phaseNoiseHz: 0.5}
    impairments: {frequencyDriftHzPerS: 22.5, clockErrorPpm: 20, iqGainDb: 0.5, iqPhaseDeg: 3, dcDb: -10, adcBits: 8}
  - id: robustness/nprach/second-antenna-only
    # The first antenna is 20 dB down, and the second 3 dB up, which keeps the total energy of the standard's row.
    impairments: {antennaImbalanceDb: -23}
    snrDb: -22.1
  - id: robustness/nprach/correlated-antennas
    # TS 36.104 Table B.5.2-1, high correlation. At 1 % outage it costs 3.6 dB of diversity, which the SNR gives back.
    propagation: {profile: epa, dopplerHz: 1, antennaCorrelation: 0.9}
    snrDb: 9.7
