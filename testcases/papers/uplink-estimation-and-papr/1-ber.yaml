# yaml-language-server: $schema=../../case-file.schema.json
# BER against SNR on five ways to fill 512 ms. A claim of "less SNR" is taken to mean 0.1 dB or more, at a BER of 0.1.
kind: method-comparison
source: Paper doi:10.1155/2018/2570165, Figures 6 to 8
defaults:
  experiment: npusch-receivers
  setup:
    antennas: 1
    signal: {channel: npusch1, cellId: 0, rnti: 1, firstTone: 0}
    propagation: {profile: tu, dopplerHz: 1}
  methods:
    - {method: ls, label: Conventional LS}
    - {method: ls-regularised, label: Proposed LS, eta: 0.1}
    - {method: mmse, label: Conventional MMSE, profile: tu}
    - {method: mmse-uniform, label: Proposed MMSE}
    - {method: perfect, label: Perfect knowledge (a bound)}
  trials: 300
  checks:
    - {name: reachesTarget, of: [ls, ls-regularised, mmse, mmse-uniform], at: 0, atMost: 0.1}
    - {name: notPastBound, of: [ls, ls-regularised, mmse, mmse-uniform], over: perfect, at: mean, atMost: 0}
    - {name: sameOnOneTone, of: [ls-regularised, mmse, mmse-uniform], over: ls, at: mean, within: 0.1}
  claims:
    - {text: The proposed LS needs less SNR than conventional LS (read as 0.1 dB or more), of: ls-regularised, over: ls,
       level: 0.1, atLeast: 0.1, cause: &scalar "On one tone the four estimates differ by a positive factor, which changes no decision."}
    - {text: The proposed MMSE needs less SNR than conventional LS (read as 0.1 dB or more), of: mmse-uniform, over: ls,
       level: 0.1, atLeast: 0.1, cause: *scalar}
    - {text: The proposed LS needs less SNR than conventional MMSE (read as 0.1 dB or more), of: ls-regularised, over: mmse,
       level: 0.1, atLeast: 0.1, cause: *scalar}
    - {text: The proposed MMSE needs less SNR than conventional MMSE (read as 0.1 dB or more), of: mmse-uniform, over: mmse,
       level: 0.1, atLeast: 0.1, cause: *scalar}
    - {text: The proposed MMSE reaches a BER of 0.1 below 0 dB, of: mmse-uniform, level: 0.1, atMost: 0}
  quantities:
    - {name: lsSnrDb, label: Conventional LS reaches a BER of 0.1 at, of: ls, level: 0.1}
    - {name: regularisedSnrDb, label: The proposed LS reaches a BER of 0.1 at, of: ls-regularised, level: 0.1}
    - {name: mmseSnrDb, label: Conventional MMSE reaches a BER of 0.1 at, of: mmse, level: 0.1}
    - {name: uniformSnrDb, label: The proposed MMSE reaches a BER of 0.1 at, of: mmse-uniform, level: 0.1}
    - {name: idealSnrDb, label: Perfect knowledge reaches a BER of 0.1 at, of: perfect, level: 0.1}
  plots: [{title: Bit error rate, metric: ber}]
cases:
  - id: papers/uplink-estimation-and-papr/ber-1-tone-15khz-bpsk
    setup: {signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16, resourceUnits: 1, repetitions: 64}}
    sweep: {snrDb: [-23, -20, -17, -14, -11, -8, -4, 0]}
  - id: papers/uplink-estimation-and-papr/ber-1-tone-3.75khz-bpsk
    setup: {signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16, resourceUnits: 1, repetitions: 16}}
    sweep: {snrDb: [-17, -14, -11, -8, -6, -4, -2, 0]}
  - id: papers/uplink-estimation-and-papr/ber-1-tone-15khz-qpsk
    setup: {signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56, resourceUnits: 1, repetitions: 64}}
    sweep: {snrDb: [-23, -20, -17, -14, -11, -8, -4, 0]}
  - id: papers/uplink-estimation-and-papr/ber-1-tone-3.75khz-qpsk
    setup: {signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56, resourceUnits: 1, repetitions: 16}}
    sweep: {snrDb: [-17, -14, -11, -8, -6, -4, -2, 0]}
  - id: papers/uplink-estimation-and-papr/ber-12-tones-qpsk
    setup: {signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 552, resourceUnits: 8, repetitions: 64}}
    sweep: {snrDb: [-23, -20, -17, -14, -11, -8, -4, 0]}
    trials: 160
    checks:
      - {name: reachesTarget, of: [ls, ls-regularised, mmse, mmse-uniform], at: 0, atMost: 0.1}
      - {name: notPastBound, of: [ls, ls-regularised, mmse, mmse-uniform], over: perfect, at: mean, atMost: 0}
      - {name: gainOverLs, of: [ls-regularised, mmse, mmse-uniform], over: ls, level: 0.1, atLeast: 0.1}
    claims:
      - {text: The proposed LS needs less SNR than conventional LS (read as 0.1 dB or more), of: ls-regularised, over: ls,
         level: 0.1, atLeast: 0.1}
      - {text: The proposed MMSE needs less SNR than conventional LS (read as 0.1 dB or more), of: mmse-uniform, over: ls,
         level: 0.1, atLeast: 0.1}
      - {text: The proposed LS needs less SNR than conventional MMSE (read as 0.1 dB or more), of: ls-regularised, over: mmse,
         level: 0.1, atLeast: 0.1, cause: &optimal "With the true delay profile, conventional MMSE has the least error of any linear estimator."}
      - {text: The proposed MMSE needs less SNR than conventional MMSE (read as 0.1 dB or more), of: mmse-uniform, over: mmse,
         level: 0.1, atLeast: 0.1, cause: *optimal}
      - {text: The proposed MMSE reaches a BER of 0.1 below 0 dB, of: mmse-uniform, level: 0.1, atMost: 0}
