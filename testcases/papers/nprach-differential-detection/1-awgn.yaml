# yaml-language-server: $schema=../../case-file.schema.json
# One device in AWGN.
# meetsRequirement: the last SNR is that of TS 36.104 Table 8.5.3.2.1-1.
# notPastBound: the first SNR lies below what an ideal detector needs, so more than 1 % must be missed there.
kind: method-comparison
source: Chougrani, Kisseleff and Chatzinotas, IEEE Internet of Things Journal 8(9), 2021, Table II and Figure 8
defaults:
  experiment: nprach-receivers
  setup:
    antennas: 2
    signal: {channel: nprach, cellId: random}
    propagation: {profile: awgn}
  methods:
    - {name: minimum, label: Minimum combinations, method: differential}
    - {name: extended, label: Extended combinations, method: differential-extended}
  plots: [{title: Missed detection, metric: missed}]
cases:
  - id: papers/nprach-differential-detection/f0-r8-awgn
    setup: {signal: {format: "0", repetitions: 8}, timingAtSnrDb: -2.1}
    sweep: {snrDb: [-10, -8, -7, -6, -5, -4, -2.1]}
    trials: 4000
    checks:
      - {name: meetsRequirement, of: [minimum, extended], at: -2.1, atMost: 0.01}
      - {name: notPastBound, of: [minimum, extended], at: -10, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -7.68 dB, of: minimum, level: 0.01, about: -7.68, tolerance: 0.5,
         cause: &low "Not known. The paper does not define its SNR, and some of its other figures are past physical bounds."}
      - {text: Extended combinations miss 1 % at -9.41 dB, of: extended, level: 0.01, about: -9.41, tolerance: 0.5, bound: -9.2,
         cause: &crb "It is past the Cramer-Rao bound on timing, with the SNR taken in the 3.75 kHz subcarrier."}
      - {text: Extended combinations gain 1.73 dB, of: extended, over: minimum, level: 0.01, about: 1.73, tolerance: 0.3,
         cause: &gain "At these SNRs the doubled phases are too noisy for the extra pairs to pay."}
  - id: papers/nprach-differential-detection/f0-r32-awgn
    setup: {signal: {format: "0", repetitions: 32}}
    sweep: {snrDb: [-16, -11, -10, -9, -8, -6.8]}
    trials: 2000
    checks:
      - {name: meetsRequirement, of: [minimum, extended], at: -6.8, atMost: 0.01}
      - {name: notPastBound, of: [minimum, extended], at: -16, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -12.7 dB, of: minimum, level: 0.01, about: -12.7, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -13.7 dB, of: extended, level: 0.01, about: -13.7, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 1 dB, of: extended, over: minimum, level: 0.01, about: 1, tolerance: 0.3, cause: *gain}
  - id: papers/nprach-differential-detection/f1-r8-awgn
    setup: {signal: {format: "1", repetitions: 8}}
    sweep: {snrDb: [-10, -8, -7, -6, -5, -4, -2.1]}
    trials: 4000
    checks:
      - {name: meetsRequirement, of: [minimum, extended], at: -2.1, atMost: 0.01}
      - {name: notPastBound, of: [minimum, extended], at: -10, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -7.68 dB, of: minimum, level: 0.01, about: -7.68, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -9.22 dB, of: extended, level: 0.01, about: -9.22, tolerance: 0.5, bound: -9.2, cause: *crb}
      - {text: Extended combinations gain 1.54 dB, of: extended, over: minimum, level: 0.01, about: 1.54, tolerance: 0.3, cause: *gain}
  - id: papers/nprach-differential-detection/f1-r32-awgn
    setup: {signal: {format: "1", repetitions: 32}}
    sweep: {snrDb: [-16, -11, -10, -9, -8, -6.8]}
    trials: 2000
    checks:
      - {name: meetsRequirement, of: [minimum, extended], at: -6.8, atMost: 0.01}
      - {name: notPastBound, of: [minimum, extended], at: -16, atLeast: 0.01}
    claims:
      - {text: Minimum combinations miss 1 % at -12.72 dB, of: minimum, level: 0.01, about: -12.72, tolerance: 0.5, cause: *low}
      - {text: Extended combinations miss 1 % at -13.64 dB, of: extended, level: 0.01, about: -13.64, tolerance: 0.5, cause: *low}
      - {text: Extended combinations gain 0.92 dB, of: extended, over: minimum, level: 0.01, about: 0.92, tolerance: 0.3, cause: *gain}
