# yaml-language-server: $schema=../case-file.schema.json
# Channel estimation with feedback from the turbo decoder: figures 3 to 9 and Tables II and III. See docs/appendix/papers/iterative-estimation.md.
# The tolerance of a claimed gain is at most half of it, so that no gain at all cannot meet it.
kind: method-comparison
source: Kadrija, Simko and Rupp, Iterative Channel Estimation in LTE Systems; limits by this project
defaults:
  experiment: iterative-estimation
  setup: {cqi: 4, profile: pedb}
  methods:
    - {name: ls, label: Iterative LS, method: ls, feedback: a-posteriori}
    - {name: almmse, label: Iterative ALMMSE, method: almmse, feedback: a-posteriori}
    - {name: lmmse, label: Iterative LMMSE, method: lmmse, feedback: a-posteriori}
    - {name: lsInitial, label: Initial LS, method: ls, feedback: none}
    - {name: almmseInitial, label: Initial ALMMSE, method: almmse, feedback: none}
    - {name: lmmseInitial, label: Initial LMMSE, method: lmmse, feedback: none}
    - {name: perfect, label: Perfect knowledge, method: perfect}
    # Five rounds decode five times, so the bound that nothing may beat gets as many turbo iterations in all.
    - {name: bound, label: "Perfect knowledge, 40 turbo iterations", method: perfect, turboIterations: 40}
  plots: [{metric: throughput}]
cases:
  # Figures 5 and 9, and the tables.
  - id: papers/iterative-estimation/cqi4
    sweep: {snrDb: [-5, -4, -3, -2, -1, 0, 1]}
    trials: 2000
    methods:
      - {name: ls, label: Iterative LS, method: ls, feedback: a-posteriori}
      - {name: almmse, label: Iterative ALMMSE, method: almmse, feedback: a-posteriori}
      - {name: lmmse, label: Iterative LMMSE, method: lmmse, feedback: a-posteriori}
      - {name: lsInitial, label: Initial LS, method: ls, feedback: none}
      - {name: almmseInitial, label: Initial ALMMSE, method: almmse, feedback: none}
      - {name: lmmseInitial, label: Initial LMMSE, method: lmmse, feedback: none}
      - {name: lsExtrinsic, label: Extrinsic LS, method: ls, feedback: extrinsic}
      - {name: almmseExtrinsic, label: Extrinsic ALMMSE, method: almmse, feedback: extrinsic}
      - {name: lmmseExtrinsic, label: Extrinsic LMMSE, method: lmmse, feedback: extrinsic}
      - {name: lsHard, label: Hard LS, method: ls, feedback: hard}
      - {name: almmseHard, label: Hard ALMMSE, method: almmse, feedback: hard}
      - {name: lmmseHard, label: Hard LMMSE, method: lmmse, feedback: hard}
      - {name: almmseSigns, label: Signs ALMMSE, method: almmse, feedback: signs}
      - {name: perfect, label: Perfect knowledge, method: perfect}
      - {name: bound, label: "Perfect knowledge, 40 turbo iterations", method: perfect, turboIterations: 40}
    checks:
      - {name: lsFeedbackGain, of: [ls, lsExtrinsic], over: lsInitial, level: 0.4, atLeast: 0.05}
      - {name: almmseFeedbackGain, of: [almmse, almmseExtrinsic], over: almmseInitial, level: 0.4, atLeast: 0.6}
      - {name: lmmseFeedbackGain, of: [lmmse, lmmseExtrinsic], over: lmmseInitial, level: 0.4, atLeast: 0.2}
      - {name: hardFeedbackGain, of: [almmseHard, almmseSigns], over: almmseInitial, level: 0.4, atLeast: 0.15}
      - {name: softOverHard, of: almmse, minus: almmseHard, at: mean, atLeast: 0.005}
      - {name: windowGain, of: almmse, over: ls, level: 0.4, atLeast: 1.4}
      - {name: fullBandGain, of: lmmse, minus: almmse, at: mean, atLeast: 0.005}
      - name: noneBeatsPerfect
        of: [ls, almmse, lmmse, lsInitial, almmseInitial, lmmseInitial,
             lsExtrinsic, almmseExtrinsic, lmmseExtrinsic, lsHard, almmseHard, lmmseHard, almmseSigns]
        minus: bound
        at: mean
        atMost: 0
    claims:
      - text: "Table II: iterative LS over initial LS"
        of: ls
        over: lsInitial
        level: 0.4
        about: 0.3
        tolerance: 0.1
        cause: &unstated Not known. The paper does not give its block size, its turbo decoder or how it forms the first estimate.
      - {text: "Table II: iterative ALMMSE over initial LS", of: almmse, over: lsInitial, level: 0.4, about: 2.3, tolerance: 0.2, cause: *unstated}
      - {text: "Table II: iterative ALMMSE over initial ALMMSE",
         of: almmse, over: almmseInitial, level: 0.4, about: 1.1, tolerance: 0.2, cause: *unstated}
      - {text: "Table II: iterative ALMMSE over initial LMMSE",
         of: almmse, over: lmmseInitial, level: 0.4, about: 0.35, tolerance: 0.1, cause: *unstated}
      - {text: "Table II: iterative LMMSE over initial LS", of: lmmse, over: lsInitial, level: 0.4, about: 2.5, tolerance: 0.2, cause: *unstated}
      - {text: "Table II: iterative LMMSE over initial ALMMSE",
         of: lmmse, over: almmseInitial, level: 0.4, about: 1.35, tolerance: 0.2, cause: *unstated}
      - {text: "Table II: iterative LMMSE over initial LMMSE",
         of: lmmse, over: lmmseInitial, level: 0.4, about: 0.6, tolerance: 0.2, cause: *unstated}
      - {text: "Table III: iterative LS behind ALMMSE", of: almmse, over: ls, level: 0.4, about: 2, tolerance: 0.2, cause: *unstated}
      - {text: "Table III: iterative LS behind LMMSE", of: lmmse, over: ls, level: 0.4, about: 2.25, tolerance: 0.2, cause: *unstated}
      - {text: "Table III: iterative LS behind perfect knowledge", of: perfect, over: ls, level: 0.4, about: 2.3, tolerance: 0.2, cause: *unstated}
      - {text: "Table III: iterative ALMMSE behind LMMSE", of: lmmse, over: almmse, level: 0.4, about: 0.25, tolerance: 0.1, cause: *unstated}
      - {text: "Table III: iterative ALMMSE behind perfect knowledge",
         of: perfect, over: almmse, level: 0.4, about: 0.3, tolerance: 0.1, cause: *unstated}
      - {text: "Table III: iterative LMMSE behind perfect knowledge",
         of: perfect, over: lmmse, level: 0.4, about: 0.05, tolerance: 0.025, cause: *unstated}
      - {text: "LS: a-posteriori over extrinsic feedback", of: ls, over: lsExtrinsic, level: 0.4, about: 0.1, tolerance: 0.05, cause: *unstated}
      - {text: "ALMMSE: a-posteriori over extrinsic feedback",
         of: almmse, over: almmseExtrinsic, level: 0.4, about: 0.1, tolerance: 0.05, cause: *unstated}
      - {text: "LMMSE: a-posteriori over extrinsic feedback",
         of: lmmse, over: lmmseExtrinsic, level: 0.4, about: 0.1, tolerance: 0.05, cause: *unstated}
      - text: "LS: hard feedback over none"
        of: lsHard
        over: lsInitial
        level: 0.4
        about: 0
        tolerance: 0.1
        cause: &hard Not known. Our hard feedback re-encodes the decoded block; the paper does not say how it forms its hard symbols.
      - {text: "ALMMSE: hard feedback over none", of: almmseHard, over: almmseInitial, level: 0.4, about: 0.3, tolerance: 0.1, cause: *hard}
      - {text: "LMMSE: hard feedback over none", of: lmmseHard, over: lmmseInitial, level: 0.4, about: 0.15, tolerance: 0.075, cause: *hard}
      - {text: "LS: a-posteriori over hard feedback", of: ls, over: lsHard, level: 0.4, about: 0.35, tolerance: 0.1, cause: *hard}
      - {text: "ALMMSE: a-posteriori over hard feedback", of: almmse, over: almmseHard, level: 0.4, about: 0.8, tolerance: 0.2, cause: *hard}
      - {text: "LMMSE: a-posteriori over hard feedback", of: lmmse, over: lmmseHard, level: 0.4, about: 0.4, tolerance: 0.1, cause: *hard}
    quantities:
      - {name: signsGainDb, label: "ALMMSE: feedback of signs over none", of: almmseSigns, over: almmseInitial, level: 0.4}
      - {name: moreDecodingDb, label: "Perfect knowledge: 40 turbo iterations over 8", of: bound, over: perfect, level: 0.4}
    plots:
      - {title: Initial and iterative estimates, of: [ls, almmse, lmmse, lsInitial, almmseInitial, lmmseInitial, perfect]}
      - {title: Feedback to LS, of: [ls, lsExtrinsic, lsHard, lsInitial, perfect]}
      - {title: Feedback to ALMMSE, of: [almmse, almmseExtrinsic, almmseHard, almmseSigns, almmseInitial, perfect]}
      - {title: Feedback to LMMSE, of: [lmmse, lmmseExtrinsic, lmmseHard, lmmseInitial, perfect]}

  # Figure 4. Gains are read at the same share of the peak as 0.4 Mbit/s is for CQI 4.
  - id: papers/iterative-estimation/cqi7
    setup: {cqi: 7}
    sweep: {snrDb: [0, 1.5, 3, 4.5, 6, 7.5]}
    trials: 1000
    checks:
      - {name: almmseFeedbackGain, of: almmse, minus: almmseInitial, at: mean, atLeast: 0.02}
      - {name: lmmseFeedbackGain, of: lmmse, minus: lmmseInitial, at: mean, atLeast: 0.02}
      - {name: filteringGain, of: [almmse, lmmse], minus: ls, at: mean, atLeast: 0.10}
      - {name: noneBeatsPerfect, of: [ls, almmse, lmmse, lsInitial, almmseInitial, lmmseInitial], minus: bound, at: mean, atMost: 0}
    quantities:
      - {name: lsGainDb, label: Iterative over initial LS at 1.0 Mbit/s, of: ls, over: lsInitial, level: 1.0}
      - {name: almmseGainDb, label: Iterative over initial ALMMSE at 1.0 Mbit/s, of: almmse, over: almmseInitial, level: 1.0}
      - {name: lmmseGainDb, label: Iterative over initial LMMSE at 1.0 Mbit/s, of: lmmse, over: lmmseInitial, level: 1.0}
      - {name: lmmseLossDb, label: Iterative LMMSE behind perfect knowledge at 1.0 Mbit/s, of: perfect, over: lmmse, level: 1.0}
      - {name: boundLossDb, label: The same with 40 turbo iterations, of: bound, over: lmmse, level: 1.0}
  - id: papers/iterative-estimation/cqi10
    setup: {cqi: 10}
    sweep: {snrDb: [5, 6.5, 8, 9.5, 11, 12.5]}
    trials: 800
    checks:
      - {name: almmseFeedbackGain, of: almmse, minus: almmseInitial, at: mean, atLeast: 0.03}
      - {name: lmmseFeedbackGain, of: lmmse, minus: lmmseInitial, at: mean, atLeast: 0.03}
      - {name: filteringGain, of: [almmse, lmmse], minus: ls, at: mean, atLeast: 0.1}
      - {name: noneBeatsPerfect, of: [ls, almmse, lmmse, lsInitial, almmseInitial, lmmseInitial], minus: bound, at: mean, atMost: 0}
    quantities:
      - {name: lsGainDb, label: Iterative over initial LS at 1.9 Mbit/s, of: ls, over: lsInitial, level: 1.9}
      - {name: almmseGainDb, label: Iterative over initial ALMMSE at 1.9 Mbit/s, of: almmse, over: almmseInitial, level: 1.9}
      - {name: lmmseGainDb, label: Iterative over initial LMMSE at 1.9 Mbit/s, of: lmmse, over: lmmseInitial, level: 1.9}
      - {name: lmmseLossDb, label: Iterative LMMSE behind perfect knowledge at 1.9 Mbit/s, of: perfect, over: lmmse, level: 1.9}
      - {name: boundLossDb, label: The same with 40 turbo iterations, of: bound, over: lmmse, level: 1.9}

  # Figure 8. With feedback, theory is the error when all data is known, which the estimate reaches once every block decodes.
  - id: papers/iterative-estimation/mse
    sweep: {snrDb: [-6, -3, 0, 3, 6, 9]}
    trials: 2000
    checks:
      - {name: pilotsAgreeWithTheory, metric: mse, of: [lsInitial, almmseInitial, lmmseInitial], over: theory, within: 0.25}
      - {name: feedbackAgreesWithTheory, metric: mse, of: [almmse, lmmse], over: theory, at: [6, 9], within: 0.25}
      - {name: lsNearItsFloor, metric: mse, of: ls, over: theory, at: [6, 9], atLeast: -0.5, atMost: 0}
      - {name: berAgreesWithTheory, metric: rawBer, of: perfect, over: theory, at: [-6, -3, 0], within: 0.3}
    plots: [{metric: mse, of: [ls, almmse, lmmse, lsInitial, almmseInitial, lmmseInitial]}]

  # Figures 6 and 7.
  - id: papers/iterative-estimation/window
    sweep: {snrDb: [-4, -3, -2, -1, 0, 1]}
    trials: 600
    methods:
      - {name: ls, label: LS, method: ls}
      - {name: window2, label: "ALMMSE, L = 2", method: almmse, window: 2}
      - {name: window6, label: "ALMMSE, L = 6", method: almmse, window: 6}
      - {name: window12, label: "ALMMSE, L = 12", method: almmse, window: 12}
      - {name: lmmse, label: "LMMSE, L = 72", method: lmmse}
    checks:
      - {name: twoOverOne, metric: mse, of: window2, over: ls, atLeast: 1.5}
      - {name: sixOverTwo, metric: mse, of: window6, over: window2, atLeast: 1.5}
      - {name: twelveOverSix, metric: mse, of: window12, over: window6, atLeast: 0.7}
      - {name: allOverTwelve, metric: mse, of: lmmse, over: window12, atLeast: 0.3}
    claims:
      - {text: Even L = 2 beats iterative LS, of: window2, over: ls, level: 0.4, atLeast: 0}
    quantities:
      - {name: twoToTwelveDb, label: Gain from L = 2 to L = 12 at 0.4 Mbit/s, of: window12, over: window2, level: 0.4}
      - {name: twelveToAllDb, label: Gain from L = 12 to L = 72 at 0.4 Mbit/s, of: lmmse, over: window12, level: 0.4}
    plots: [{metric: mse, theory: false}, {metric: throughput}]

  # Figure 3. The paper's text gives no SNR for it.
  - id: papers/iterative-estimation/iterations
    setup: {snrDb: -3}
    sweep: {iterations: [1, 2, 3, 4, 5, 8]}
    trials: 800
    methods:
      - {name: ls, label: LS, method: ls}
      - {name: almmse, label: ALMMSE, method: almmse}
      - {name: lmmse, label: LMMSE, method: lmmse}
      - {name: perfect, label: Perfect knowledge, method: perfect}
    checks:
      - {name: secondIterationGain, of: almmse, at: 2, minus: almmse, otherAt: 1, atLeast: 0.02}
    claims:
      - text: "Five iterations suffice: the throughput that three more would win for ALMMSE"
        of: almmse
        at: 8
        minus: almmse
        otherAt: 5
        atMost: 0.01
        cause: The paper says negligible, read here as 2 % of the peak. Each further round is another try for a block near the threshold.
