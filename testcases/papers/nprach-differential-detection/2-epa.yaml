# yaml-language-server: $schema=../../case-file.schema.json
# One device in EPA.
# meetsRequirement: the last SNR is that of TS 36.104 Table 8.5.3.2.1-1.
# notPastBound: the first SNR lies below what an ideal detector needs, so more than 1 % must be missed there.
kind: method-comparison
source: Chougrani, Kisseleff and Chatzinotas, IEEE Internet of Things Journal 8(9), 2021, Table II and Figure 9
defaults:
  experiment: nprach-receivers
  setup:
    antennas: 2
    signal: {channel: nprach, cellId: random}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
  methods:
    - {name: minimum, label: Minimum combinations, method: differential}
    - {name: extended, label: Extended combinations, method: differential-extended}
  plots: [{title: Missed detection, metric: missed}]
cases:
  - id: papers/nprach-differential-detection/f0-r8-epa1
    setup: {signal: {format: "0", repetitions: 8}, timingAtSnrDb: 6.1}
    sweep: {snrDb: [-3, 0, 2, 4, 6.1]}
    trials: 8000
    checks:
      - {name: meetsRequirement, of: [minimum, extended], at: 6.1, atMost: 0.01}
      - {name: notPastBound, of: [minimum, extended], at: -3, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -2.56 dB, of: minimum, level: 0.01, about: -2.56, tolerance: 0.5, bound: -1.7,
         cause: &ideal "It is past what an ideal detector reaches, with the SNR taken in the 3.75 kHz subcarrier."}
      - {text: Extended combinations miss 1 % at -4 dB, of: extended, level: 0.01, about: -4, tolerance: 0.5, bound: -1.7, cause: *ideal}
      - {text: Extended combinations gain 1.44 dB, of: extended, over: minimum, level: 0.01, about: 1.44, tolerance: 0.3,
         cause: &gain "At these SNRs the doubled phases are too noisy for the extra pairs to pay."}
  - id: papers/nprach-differential-detection/f0-r32-epa1
    setup: {signal: {format: "0", repetitions: 32}}
    sweep: {snrDb: [-9, -4, -2.5, -1, 0.5]}
    trials: 8000
    checks:
      - {name: meetsRequirement, of: [minimum, extended], at: 0.5, atMost: 0.01}
      - {name: notPastBound, of: [minimum, extended], at: -9, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -7.52 dB, of: minimum, level: 0.01, about: -7.52, tolerance: 0.5,
         cause: &low "Not known. The paper does not define its SNR, and some of its other figures are past physical bounds."}
      - {text: Extended combinations miss 1 % at -8.18 dB, of: extended, level: 0.01, about: -8.18, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 0.66 dB, of: extended, over: minimum, level: 0.01, about: 0.66, tolerance: 0.3, cause: *gain}
  - id: papers/nprach-differential-detection/f1-r8-epa1
    setup: {signal: {format: "1", repetitions: 8}}
    sweep: {snrDb: [-3, 0, 2, 4, 6.1]}
    trials: 8000
    checks:
      - {name: meetsRequirement, of: [minimum, extended], at: 6.1, atMost: 0.01}
      - {name: notPastBound, of: [minimum, extended], at: -3, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -2.54 dB, of: minimum, level: 0.01, about: -2.54, tolerance: 0.5, bound: -1.7, cause: *ideal}
      - {text: Extended combinations miss 1 % at -3.85 dB, of: extended, level: 0.01, about: -3.85, tolerance: 0.5, bound: -1.7, cause: *ideal}
      - {text: Extended combinations gain 1.31 dB, of: extended, over: minimum, level: 0.01, about: 1.31, tolerance: 0.3, cause: *gain}
  - id: papers/nprach-differential-detection/f1-r32-epa1
    setup: {signal: {format: "1", repetitions: 32}}
    sweep: {snrDb: [-9, -4, -2.5, -1, 0.5]}
    trials: 8000
    checks:
      - {name: meetsRequirement, of: [minimum, extended], at: 0.5, atMost: 0.01}
      - {name: notPastBound, of: [minimum, extended], at: -9, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -7.5 dB, of: minimum, level: 0.01, about: -7.5, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -8.13 dB, of: extended, level: 0.01, about: -8.13, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 0.63 dB, of: extended, over: minimum, level: 0.01, about: 0.63, tolerance: 0.3, cause: *gain}
