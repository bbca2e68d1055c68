# yaml-language-server: $schema=../../case-file.schema.json
# Twelve devices of equal mean power, each with its own fading, delay and offset. One of them is scored in each trial.
# The claims are taken with the paper's threshold, at its false-alarm rate of 0.1 %.
# findsStrongPreambles: 3GPP sets nothing here. This project asks for twice its miss rate at most, 4 dB above its SNR for EPA.
# notPastBound: the first SNR lies below what an ideal detector needs, so more than 1 % must be missed there.
kind: method-comparison
source: Chougrani, Kisseleff and Chatzinotas, IEEE Internet of Things Journal 8(9), 2021, Figure 11
defaults:
  experiment: nprach-receivers
  setup:
    antennas: 2
    signal: {channel: nprach, format: "1", cellId: random}
    propagation: {dopplerHz: 1, frequencyOffsetHz: [-200, 200]}
    impairments: {otherUsers: [{count: 11, relativeDb: 0}]}
  methods:
    - {name: minimum, label: Minimum combinations, method: differential, threshold: fixed, falseAlarm: 0.001}
    - {name: extended, label: Extended combinations, method: differential-extended, threshold: fixed, falseAlarm: 0.001}
    - {name: fixed, label: "Minimum, a tenth of the false alarms", method: differential, threshold: fixed}
    - {name: adaptive, label: "Minimum, adaptive threshold", method: differential}
    - {name: adaptiveExtended, label: "Extended, adaptive threshold", method: differential-extended}
  quantities:
    - {name: fixedSnrDb, label: "With a tenth of the false alarms, 1 % is missed at", of: fixed, level: 0.01}
    - {name: adaptiveSnrDb, label: "With the adaptive threshold, 1 % is missed at", of: adaptive, level: 0.01}
  plots: [{title: Missed detection, metric: missed}]
cases:
  - id: papers/nprach-differential-detection/twelve-users-r8-epa1
    setup: {signal: {repetitions: 8}, propagation: {profile: epa}}
    sweep: {snrDb: [-3, 2, 4.5, 7, 10]}
    trials: 8000
    checks:
      - {name: fixedThresholdFindsAll, of: fixed, at: 4.5, atMost: 0.01}
      - {name: findsStrongPreambles, of: [minimum, extended, fixed, adaptive, adaptiveExtended], at: 10, atMost: 0.02}
      - {name: notPastBound, of: [minimum, extended, fixed, adaptive, adaptiveExtended], at: -3, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -3.3 dB, of: minimum, level: 0.01, about: -3.3, tolerance: 0.5, bound: -1.7,
         cause: &ideal "It is past what an ideal detector reaches, with the SNR taken in the 3.75 kHz subcarrier."}
      - {text: Extended combinations miss 1 % at -4.6 dB, of: extended, level: 0.01, about: -4.6, tolerance: 0.5, bound: -1.7, cause: *ideal}
      - {text: Extended combinations gain 1.3 dB, of: extended, over: minimum, level: 0.01, about: 1.3, tolerance: 0.3,
         cause: &gain "At these SNRs the doubled phases are too noisy for the extra pairs to pay."}
  - id: papers/nprach-differential-detection/twelve-users-r32-epa1
    setup: {signal: {repetitions: 32}, propagation: {profile: epa}}
    sweep: {snrDb: [-9, -4, -2, 1, 4.5]}
    trials: 2400
    checks:
      - {name: findsStrongPreambles, of: [minimum, extended, fixed, adaptive, adaptiveExtended], at: 4.5, atMost: 0.02}
      - {name: notPastBound, of: [minimum, extended, fixed, adaptive, adaptiveExtended], at: -9, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -8.3 dB, of: minimum, level: 0.01, about: -8.3, tolerance: 0.5,
         cause: &low "Not known. The paper does not define its SNR, and some of its other figures are past physical bounds."}
      - {text: Extended combinations miss 1 % at -8.8 dB, of: extended, level: 0.01, about: -8.8, tolerance: 0.5, bound: -7.8, cause: *ideal}
      - {text: Extended combinations gain 0.5 dB, of: extended, over: minimum, level: 0.01, about: 0.5, tolerance: 0.3, cause: *gain}
  - id: papers/nprach-differential-detection/twelve-users-r8-etu1
    setup: {signal: {repetitions: 8}, propagation: {profile: etu}}
    sweep: {snrDb: [-3, 2, 4.5, 7, 10]}
    trials: 8000
    checks:
      - {name: findsStrongPreambles, of: [minimum, extended, fixed, adaptive, adaptiveExtended], at: 10, atMost: 0.02}
      - {name: notPastBound, of: [minimum, extended, fixed, adaptive, adaptiveExtended], at: -3, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -1.9 dB, of: minimum, level: 0.01, about: -1.9, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -4.4 dB, of: extended, level: 0.01, about: -4.4, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 2.5 dB, of: extended, over: minimum, level: 0.01, about: 2.5, tolerance: 0.3, cause: *gain}
  - id: papers/nprach-differential-detection/twelve-users-r32-etu1
    setup: {signal: {repetitions: 32}, propagation: {profile: etu}}
    sweep: {snrDb: [-9, -4, -2, 1, 4.5]}
    trials: 2400
    checks:
      - {name: findsStrongPreambles, of: [minimum, extended, fixed, adaptive, adaptiveExtended], at: 4.5, atMost: 0.02}
      - {name: notPastBound, of: [minimum, extended, fixed, adaptive, adaptiveExtended], at: -9, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -6.9 dB, of: minimum, level: 0.01, about: -6.9, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -8.7 dB, of: extended, level: 0.01, about: -8.7, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 1.8 dB, of: extended, over: minimum, level: 0.01, about: 1.8, tolerance: 0.3, cause: *gain}
