# yaml-language-server: $schema=../../case-file.schema.json
# The delay search and the threshold.
kind: method-comparison
source: Chougrani, Kisseleff and Chatzinotas, IEEE Internet of Things Journal 8(9), 2021, section III
defaults:
  experiment: nprach-receivers
  setup:
    antennas: 2
    signal: {channel: nprach, format: "0", repetitions: 8, cellId: random}
  methods:
    - {name: minimum, label: Minimum combinations, method: differential}
    - {name: extended, label: Extended combinations, method: differential-extended}
cases:
  # At 20 dB the error is a tenth of an FFT bin, so theory is met only with the interpolation. In theory the extra pairs gain 0.7 dB.
  - id: papers/nprach-differential-detection/timing-error
    setup: {timingAtSnrDb: -5}
    sweep: {snrDb: [-5, 0, 10, 20]}
    trials: 8000
    checks:
      - {name: agreesWithTheory, metric: timing, of: [minimum, extended], over: theory, at: [10, 20], within: 0.5}
      - {name: extraPairsHelp, metric: timing, of: extended, over: minimum, at: 20, atLeast: 0.3}
    claims:
      - {text: Extended combinations time a strong preamble better, metric: timing, of: extended, over: minimum, at: 10, atLeast: 0}
    quantities:
      - {name: minimumOverTheoryDb, label: Minimum combinations against theory, metric: timing, of: minimum, over: theory, at: 20}
      - {name: extendedOverTheoryDb, label: Extended combinations against theory, metric: timing, of: extended, over: theory, at: 20}
    plots: [{title: Timing error, metric: timing}]
  - id: papers/nprach-differential-detection/false-alarms-r8
    experiment: nprach-noise
    setup: {signal: {repetitions: 8}}
    sweep: {gainDb: [-60, 60]}
    trials: 20000
    checks: [{name: falseAlarm, of: [minimum, extended], atMost: 0.001}]
    claims:
      - {text: Minimum combinations keep false alarms under 0.1 %, of: minimum, at: mean, atMost: 0.001,
         notTested: &ownRule "The threshold here is this project's, and aims at a tenth of that rate. The paper sets its own from noise."}
      - {text: Extended combinations keep false alarms under 0.1 %, of: extended, at: mean, atMost: 0.001, notTested: *ownRule}
    plots: []
  - id: papers/nprach-differential-detection/false-alarms-r32
    experiment: nprach-noise
    setup: {signal: {repetitions: 32}}
    sweep: {gainDb: [0]}
    trials: 20000
    checks: [{name: falseAlarm, of: [minimum, extended], atMost: 0.001}]
    claims:
      - {text: Minimum combinations keep false alarms under 0.1 %, of: minimum, at: mean, atMost: 0.001, notTested: *ownRule}
      - {text: Extended combinations keep false alarms under 0.1 %, of: extended, at: mean, atMost: 0.001, notTested: *ownRule}
    plots: []
  # The paper's threshold. Aimed at a tenth of the limit it must hold the limit, and aimed at 1 % it must give 0.1 to 2 %.
  - id: papers/nprach-differential-detection/false-alarms-fixed-r8
    experiment: nprach-noise
    setup: {signal: {format: "1", repetitions: 8}}
    sweep: {gainDb: [0]}
    trials: 20000
    methods: &fixed
      - {name: fixed, method: differential, threshold: fixed}
      - {name: fixedExtended, method: differential-extended, threshold: fixed}
      - {name: minimum, method: differential, threshold: fixed, falseAlarm: 0.001}
      - {name: extended, method: differential-extended, threshold: fixed, falseAlarm: 0.001}
      - {name: loose, method: differential, threshold: fixed, falseAlarm: 0.01}
    checks: &held
      - {name: falseAlarm, of: [fixed, fixedExtended], atMost: 0.001}
      - {name: followsAim, of: loose, atLeast: 0.001, atMost: 0.02}
    quantities: &rates
      - {name: fixed, label: "Minimum combinations, aimed at 0.01 %", of: fixed}
      - {name: minimum, label: "Minimum combinations, aimed at 0.1 %", of: minimum}
      - {name: extended, label: "Extended combinations, aimed at 0.1 %", of: extended}
      - {name: loose, label: "Minimum combinations, aimed at 1 %", of: loose}
    plots: []
  - id: papers/nprach-differential-detection/false-alarms-fixed-r32
    experiment: nprach-noise
    setup: {signal: {format: "1", repetitions: 32}}
    sweep: {gainDb: [0]}
    trials: 10000
    methods: *fixed
    checks: *held
    quantities: *rates
    plots: []
