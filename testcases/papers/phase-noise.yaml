# yaml-language-server: $schema=../case-file.schema.json
# Phase-noise compensation with the sparse pilots of LTE: figures 2 to 4 of the paper. See docs/appendix/papers/phase-noise.md.
kind: method-comparison
source: Wang, Jalloul and Gomaa, phase-noise compensation in the LTE downlink; limits by this project
defaults:
  experiment: phase-noise
  setup: {profile: pedb, dopplerHz: 9.27}
  methods:
    - {name: ide, label: IDE, method: ide, phaseSamples: 50}
    - {name: cpe, label: "CPE, with its statistics", method: mmse-2d}
    - {name: plainCpe, label: "CPE, without its statistics", method: mmse-2d, cpeStatistics: false}
    - {name: interpolation, label: Interpolated pilots, method: interpolation}
    - {name: noCompensation, label: No compensation, method: no-compensation}
    - {name: noPhaseNoise, label: No phase noise, method: no-phase-noise}
    - {name: wideCpe, label: "CPE, whole band (not in the paper)", method: mmse-2d, resourceBlocks: 15}
    - {name: perfect, label: Perfect knowledge, method: perfect}
  plots: [{metric: ber}]
cases:
  # Figure 2.
  - id: papers/phase-noise/ber-against-snr
    setup: {betaHz: 25, iterations: 5}
    sweep: {snrDb: [10, 15, 20, 25, 30, 35, 40]}
    trials: 1000
    checks:
      - {name: ideGain, of: ide, over: cpe, at: [30, 35, 40], atLeast: 0.5}
      - {name: statisticsGain, of: cpe, over: plainCpe, at: [30, 35, 40], atLeast: 1.5}
      - {name: compensationGain, of: [ide, cpe, plainCpe, interpolation], over: noCompensation, at: [30, 35, 40], atLeast: 2}
      - {name: noneBeatsPerfect, of: [ide, cpe, plainCpe, interpolation, noCompensation, noPhaseNoise, wideCpe], over: perfect, atMost: 0}
    claims:
      - {text: IDE has fewer errors than CPE compensation at 30 dB, of: ide, over: cpe, at: 30, atLeast: 0}
      - text: IDE has fewer errors than CPE compensation at 10 dB
        of: ide
        over: cpe
        at: 10
        atLeast: 0
        cause: A fifth of the bits are wrong there, and the least-squares fits follow the wrong decisions.
      - {text: IDE has fewer errors than the method of reference 5 at 30 dB, of: ide, over: interpolation, at: 30, atLeast: 0,
         notTested: &standIn "Plain interpolation stands in for reference 5, which the paper describes only in outline."}
      - {text: The statistics of the common phase error help at 30 dB, of: cpe, over: plainCpe, at: 30, atLeast: 0}
      - text: The method of reference 5 is close to CPE compensation without the statistics, at 30 dB
        of: interpolation
        over: plainCpe
        at: 30
        about: 0
        tolerance: 1
        notTested: *standIn
    quantities:
      - {name: ideSnrGainDb, label: SNR gain of IDE over CPE compensation at a BER of 0.02, of: ide, over: cpe, level: 0.02}
      - {name: ideOverWideDb, label: BER gain of IDE over whole-band CPE compensation at 30 dB, of: ide, over: wideCpe, at: 30}

  # Figure 3. The paper's text gives no SNR for it.
  - id: papers/phase-noise/ber-against-linewidth
    setup: {snrDb: 30, iterations: 5}
    sweep: {betaHz: [10, 25, 50, 100, 200, 400]}
    trials: 600
    checks:
      - {name: ideGain, of: ide, over: cpe, at: mean, atLeast: 0.3}
      - {name: interpolationGain, of: interpolation, over: plainCpe, at: [100, 200, 400], atLeast: 1}
      - {name: noneBeatsNoPhaseNoise, of: [ide, cpe, plainCpe, interpolation, noCompensation], over: noPhaseNoise, atMost: 0}
    claims:
      - {text: IDE has fewer errors than CPE compensation at 200 Hz, of: ide, over: cpe, at: 200, atLeast: 0}
      - {text: IDE has fewer errors than the method of reference 5 at 200 Hz, of: ide, over: interpolation, at: 200, atLeast: 0,
         notTested: *standIn}
      - text: The method of reference 5 beats CPE compensation without the statistics at 200 Hz
        of: interpolation
        over: plainCpe
        at: 200
        atLeast: 0
        notTested: *standIn

  # Figure 4.
  - id: papers/phase-noise/ber-against-iterations
    setup: {snrDb: 35, betaHz: 25}
    sweep: {iterations: [1, 2, 3, 4, 5, 7, 10]}
    trials: 500
    methods:
      - {name: ide, label: IDE, method: ide}
      - {name: cpe, label: CPE compensation, method: mmse-2d}
    checks:
      - {name: ideGain, of: ide, over: cpe, at: [2, 5, 10], atLeast: 0.5}
    claims:
      - {text: "Five iterations suffice: the BER that five more would win", of: ide, at: 10, over: ide, otherAt: 5, atMost: 0.5}

  # Where IDE's gain comes from. With one phase sample it refits the channel alone, and removes no interference.
  - id: papers/phase-noise/phase-fit
    setup: {snrDb: 30, iterations: 5}
    sweep: {betaHz: [25, 200]}
    trials: 600
    methods:
      - {name: ide, label: IDE, method: ide}
      - {name: channelFit, label: IDE without its phase fit (not in the paper), method: ide, phaseSamples: 1}
      - {name: cpe, label: CPE compensation, method: mmse-2d}
    checks:
      - {name: ideGain, of: [ide, channelFit], over: cpe, at: 25, atLeast: 0.5}
    quantities:
      - {name: channelFitGainDb, label: BER gain over CPE compensation without the phase fit at 25 Hz, of: channelFit, over: cpe, at: 25}
      - {name: phaseFitGainDb, label: What the phase fit adds at 25 Hz, of: ide, over: channelFit, at: 25}
      - {name: widePhaseFitGainDb, label: What the phase fit adds at 200 Hz, of: ide, over: channelFit, at: 200}

  # With the channel and the common phase error known, what is left is the interference between subcarriers.
  - id: papers/phase-noise/interference
    setup: {snrDb: 60}
    sweep: {betaHz: [5, 25, 100, 400]}
    trials: 5000
    methods: [{name: knownCpe, label: Interference, method: known-cpe}]
    checks:
      - {name: agreesWithTheory, metric: residual, of: knownCpe, over: theory, within: 0.25}
    claims:
      - text: Interference at 25 Hz by the formula as printed, 2 pi beta Ts / 3 of the received power
        metric: residual
        of: knownCpe
        at: 25
        about: -48.65
        tolerance: 0.3
        cause: The printed formula lacks the FFT size of 256, which is 24.1 dB.
      - {text: Interference at 25 Hz, metric: residual, of: knownCpe, at: 25, about: -24.57, tolerance: 0.3,
         hypothesis: the formula times the FFT size}
    plots: [{metric: residual}]

  # Where nearly every decision is right, IDE must remove most of that interference.
  - id: papers/phase-noise/interference-removal
    setup: {snrDb: 60}
    sweep: {betaHz: [1, 2, 5, 10, 25]}
    trials: 200
    methods:
      - {name: ide, label: IDE, method: ide}
      - {name: knownCpe, label: True channel and common phase error, method: known-cpe}
    checks:
      - {name: removal, metric: sinad, of: ide, minus: knownCpe, at: [1, 2, 5], atLeast: 5}
    plots: [{metric: sinad}]

  - id: papers/phase-noise/estimators
    setup: {betaHz: 25}
    sweep: {snrDb: [0, 10, 20, 30, 40]}
    trials: 2000
    methods:
      - {name: cpe, label: "2-D MMSE, with the statistics", method: mmse-2d}
      - {name: plainCpe, label: "2-D MMSE, without them", method: mmse-2d, cpeStatistics: false}
      - {name: wideCpe, label: "2-D MMSE, whole band", method: mmse-2d, resourceBlocks: 15}
      - {name: interpolation, label: Interpolated pilots, method: interpolation}
      - {name: noPhaseNoise, label: No phase noise, method: no-phase-noise}
      - {name: perfect, label: Perfect knowledge, method: perfect}
    checks:
      - {name: agreesWithTheory, metric: mse, of: [cpe, wideCpe, interpolation, noPhaseNoise], over: theory, within: 0.45}
      - {name: mismatchAgreesWithTheory, metric: mse, of: plainCpe, over: theory, at: mean, within: 0.25}
      - {name: berAgreesWithTheory, of: perfect, over: theory, at: [0, 10, 20], within: 0.4}
      - {name: statisticsGain, metric: mse, of: cpe, over: plainCpe, at: [30, 40], atLeast: 2}
    plots: [{metric: mse, of: [cpe, plainCpe, wideCpe, interpolation, noPhaseNoise]}]
