# yaml-language-server: $schema=../../case-file.schema.json
# One device in ETU.
# findsStrongPreambles: 3GPP sets nothing here. This project asks for twice its miss rate at most, 4 dB above its SNR for EPA.
# notPastBound: the first SNR lies below what an ideal detector needs, so more than 1 % must be missed there.
kind: method-comparison
source: Chougrani, Kisseleff and Chatzinotas, IEEE Internet of Things Journal 8(9), 2021, Table II and Figure 10
defaults:
  experiment: nprach-receivers
  setup:
    antennas: 2
    signal: {channel: nprach, cellId: random}
    propagation: {profile: etu, dopplerHz: 1, frequencyOffsetHz: 200}
  methods:
    - {name: minimum, label: Minimum combinations, method: differential}
    - {name: extended, label: Extended combinations, method: differential-extended}
  plots: [{title: Missed detection, metric: missed}]
cases:
  - id: papers/nprach-differential-detection/f0-r8-etu1
    setup: {signal: {format: "0", repetitions: 8}, timingAtSnrDb: 6}
    sweep: {snrDb: [-3, 2, 4, 6, 10]}
    trials: 12000
    checks:
      - {name: findsStrongPreambles, of: [minimum, extended], at: 10, atMost: 0.02}
      - {name: notPastBound, of: [minimum, extended], at: -3, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -1.4 dB, of: minimum, level: 0.01, about: -1.4, tolerance: 0.5,
         cause: &low "Not known. The paper does not define its SNR, and some of its other figures are past physical bounds."}
      - {text: Extended combinations miss 1 % at -3.8 dB, of: extended, level: 0.01, about: -3.8, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 2.4 dB, of: extended, over: minimum, level: 0.01, about: 2.4, tolerance: 0.3,
         cause: &gain "At these SNRs the doubled phases are too noisy for the extra pairs to pay."}
  - id: papers/nprach-differential-detection/f0-r32-etu1
    setup: {signal: {format: "0", repetitions: 32}}
    sweep: {snrDb: [-9, -4, -2, 0, 4.5]}
    trials: 4000
    checks:
      - {name: findsStrongPreambles, of: [minimum, extended], at: 4.5, atMost: 0.02}
      - {name: notPastBound, of: [minimum, extended], at: -9, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -6.33 dB, of: minimum, level: 0.01, about: -6.33, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -8.1 dB, of: extended, level: 0.01, about: -8.1, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 1.77 dB, of: extended, over: minimum, level: 0.01, about: 1.77, tolerance: 0.3, cause: *gain}
  - id: papers/nprach-differential-detection/f1-r8-etu1
    setup: {signal: {format: "1", repetitions: 8}}
    sweep: {snrDb: [-3, 2, 4, 6, 10]}
    trials: 12000
    checks:
      - {name: findsStrongPreambles, of: [minimum, extended], at: 10, atMost: 0.02}
      - {name: notPastBound, of: [minimum, extended], at: -3, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -1.36 dB, of: minimum, level: 0.01, about: -1.36, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -3.76 dB, of: extended, level: 0.01, about: -3.76, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 2.4 dB, of: extended, over: minimum, level: 0.01, about: 2.4, tolerance: 0.3, cause: *gain}
  - id: papers/nprach-differential-detection/f1-r32-etu1
    setup: {signal: {format: "1", repetitions: 32}}
    sweep: {snrDb: [-9, -4, -2, 0, 4.5]}
    trials: 4000
    checks:
      - {name: findsStrongPreambles, of: [minimum, extended], at: 4.5, atMost: 0.02}
      - {name: notPastBound, of: [minimum, extended], at: -9, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -6.28 dB, of: minimum, level: 0.01, about: -6.28, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -8 dB, of: extended, level: 0.01, about: -8, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 1.72 dB, of: extended, over: minimum, level: 0.01, about: 1.72, tolerance: 0.3, cause: *gain}
