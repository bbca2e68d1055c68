# yaml-language-server: $schema=../../case-file.schema.json
# The estimators against their closed forms. For that the MMSE filters are made for one SNR, and do not follow each burst's own.
kind: method-comparison
source: Paper doi:10.1155/2018/2570165, equations 20 to 27
defaults:
  experiment: npusch-estimators
  setup:
    antennas: 1
    signal: {channel: npusch1, cellId: 0, rnti: 1, firstTone: 0, spacingKhz: 15, modulation: qpsk, tbs: 56, resourceUnits: 1, repetitions: 1}
    propagation: {profile: tu, dopplerHz: 1}
  methods:
    - {method: ls, label: Conventional LS}
    - {method: ls-regularised, label: Proposed LS, eta: 0.1}
    - {method: mmse, label: Conventional MMSE, profile: tu, snrDb: -5}
    - {method: mmse-uniform, label: Proposed MMSE, snrDb: -5}
  sweep: {snrDb: [-20, -15, -10, -5, 0]}
  trials: 10000
  checks:
    - {name: agreesWithTheory, of: [ls, ls-regularised, mmse, mmse-uniform], over: theory, within: 0.3}
  quantities:
    - {name: lsOverTheoryDb, label: Conventional LS against theory, of: ls, over: theory, at: -5}
    - {name: regularisedOverTheoryDb, label: The proposed LS against theory, of: ls-regularised, over: theory, at: -5}
    - {name: mmseOverTheoryDb, label: Conventional MMSE against theory, of: mmse, over: theory, at: -5}
    - {name: uniformOverTheoryDb, label: The proposed MMSE against theory, of: mmse-uniform, over: theory, at: -5}
cases:
  - id: papers/uplink-estimation-and-papr/mse-1-tone
    setup: {signal: {tones: 1}}
    claims:
      - {text: "Equation 27: the proposed MMSE has an error of 1 / (1 + SNR)", of: mmse-uniform, at: -5, about: -1.19, tolerance: 0.2}
  - id: papers/uplink-estimation-and-papr/mse-12-tones
    setup: {signal: {tones: 12}}
    checks:
      - {name: agreesWithTheory, of: [ls, ls-regularised, mmse, mmse-uniform], over: theory, within: 0.3}
      - {name: mmseIsBest, of: [ls, ls-regularised, mmse-uniform], over: mmse, at: -5, atMost: -0.1}
    claims:
      - {text: The proposed LS is more precise than conventional LS (read as 0.1 dB or more), of: ls-regularised, over: ls, at: -5, atLeast: 0.1}
      - {text: The proposed MMSE is more precise than conventional MMSE (read as 0.1 dB or more), of: mmse-uniform, over: mmse, at: -5,
         atLeast: 0.1, bound: 0, cause: "With the true delay profile, conventional MMSE has the least error of any linear estimator."}
