# yaml-language-server: $schema=../case-file.schema.json
# Sequential MMSE under a random phase on each copy: figures 2 to 4 of the paper. See docs/appendix/papers/sequential-mmse.md.
# Two-sided limits on a gain lie 0.5 dB either side of an independent NumPy model's figure.
kind: method-comparison
source: Sequential Channel Estimation in the Presence of Random Phase Noise in NB-IoT Systems (arXiv:1706.04350); limits by this project
defaults:
  experiment: sequential-mmse
  trials: 10000
  sweep: {copies: [1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20]}
  methods:
    - {name: proposed, label: Proposed, method: sequential, phaseCorrection: weighted}
    - {name: traditional, label: Traditional, method: sequential, phaseCorrection: full}
    - {name: uncorrected, label: No phase correction, method: sequential, phaseCorrection: none}
    - {name: knownPhase, label: No phase noise, method: known-phase}
  quantities:
    - {name: gainDb, label: Gain of the proposed over the traditional estimator at 20 copies, of: proposed, over: traditional, at: 20}
cases:
  # Figure 2, with "AWGN" read as one Rayleigh coefficient that holds for all copies.
  - id: papers/sequential-mmse/flat-minus4db
    setup: {profile: flat, snrDb: -4}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.7, atMost: 1.7}
      - {name: turningGain, of: traditional, over: uncorrected, at: 20, atLeast: 3}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}
    claims:
      - text: Gain over the traditional estimator at -4 dB
        hypothesis: AWGN means static flat Rayleigh fading
        of: proposed
        over: traditional
        at: 20
        about: 1
        tolerance: 0.5
  - id: papers/sequential-mmse/flat-minus2db
    setup: {profile: flat, snrDb: -2}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.4, atMost: 1.4}
      - {name: turningGain, of: traditional, over: uncorrected, at: 20, atLeast: 3}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}
  - id: papers/sequential-mmse/flat-0db
    setup: {profile: flat, snrDb: 0}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.2, atMost: 1.2}
      - {name: turningGain, of: traditional, over: uncorrected, at: 20, atLeast: 3}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}

  # The other readings of figure 2.
  - id: papers/sequential-mmse/awgn-minus4db
    setup: {profile: awgn, snrDb: -4}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.1}
      - {name: turningGain, of: traditional, over: uncorrected, at: 20, atLeast: 3}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}
    claims:
      - text: Gain over the traditional estimator at -4 dB, in AWGN without fading
        of: proposed
        over: traditional
        at: 20
        about: 1
        tolerance: 0.5
        cause: Weighting helps where the phase is unsure, which is mostly in fades, and this channel has none.
  - id: papers/sequential-mmse/independent-minus4db
    setup: {profile: independent, snrDb: -4}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.1, atMost: 1}
      - {name: turningGain, of: traditional, over: uncorrected, at: 20, atLeast: 3}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}
    claims:
      - text: Gain over the traditional estimator at -4 dB, with the independent pilots of equation 4
        of: proposed
        over: traditional
        at: 20
        about: 1
        tolerance: 0.5
        cause: Eight independent pilots seldom fade together, so the phase is seldom unsure.
  - id: papers/sequential-mmse/four-pilots-minus4db
    setup: {profile: independent, snrDb: -4, pilots: 4}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.67, atMost: 1.67}
      - {name: turningHelps, of: traditional, over: uncorrected, at: 20, atLeast: 0}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}
    claims:
      - text: Gain over the traditional estimator at -4 dB
        hypothesis: four independent pilots
        of: proposed
        over: traditional
        at: 20
        about: 1
        tolerance: 0.5

  # Figure 3.
  - id: papers/sequential-mmse/etu3-minus3db
    setup: {profile: etu, dopplerHz: 3, snrDb: -3}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.5}
      - {name: turningGain, of: traditional, over: uncorrected, at: 20, atLeast: 3}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}
    claims:
      - text: Gain over the traditional estimator at -3 dB in ETU 3 Hz
        of: proposed
        over: traditional
        at: 20
        about: 1
        tolerance: 0.5
  - id: papers/sequential-mmse/etu3-0db
    setup: {profile: etu, dopplerHz: 3, snrDb: 0}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.25}
      - {name: turningGain, of: traditional, over: uncorrected, at: 20, atLeast: 3}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}
  - id: papers/sequential-mmse/etu3-3db
    setup: {profile: etu, dopplerHz: 3, snrDb: 3}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, at: 20, atLeast: 0.1}
      - {name: turningGain, of: traditional, over: uncorrected, at: 20, atLeast: 3}
      - {name: agreesWithTheory, of: knownPhase, over: theory, within: 0.25}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, uncorrected], over: knownPhase, at: [2, 5, 10, 20], atMost: 0}

  # Figure 4: the 20th copy, starting from the identity or from the true correlation matrix.
  - id: papers/sequential-mmse/etu3-correlation
    setup: {profile: etu, dopplerHz: 3, copies: 20}
    trials: 6000
    sweep: {copies: null, snrDb: [-6, -4, -2, 0, 2, 4, 6]}
    methods:
      - {name: proposed, label: "Proposed, identity", method: sequential}
      - {name: traditional, label: "Traditional, identity", method: sequential, phaseCorrection: full}
      - {name: knownPhase, label: "No phase noise, identity", method: known-phase}
      - {name: matched, label: "Proposed, true correlation", method: sequential, profile: etu, dopplerHz: 3}
      - {name: matchedKnownPhase, label: "No phase noise, true correlation", method: known-phase, profile: etu, dopplerHz: 3}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, atLeast: 0.03}
      - {name: correlationGain, of: matched, over: proposed, at: -4, atLeast: 1.5}
      - {name: agreesWithTheory, of: [knownPhase, matchedKnownPhase], over: theory, within: 0.45}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, matched], over: matchedKnownPhase, atMost: 0}
    quantities:
      - {name: correlationGainDb, label: Gain of the true correlation at -4 dB, of: matched, over: proposed, at: -4}
    claims:
      - {text: Gain of the true correlation over the identity at -4 dB, of: matched, over: proposed, at: -4, about: 2, tolerance: 0.5}
      - {text: "Without phase noise that gain is larger, so above 2 dB", of: matchedKnownPhase, over: knownPhase, at: -4, atLeast: 2}
  - id: papers/sequential-mmse/flat-correlation
    setup: {profile: flat, copies: 20}
    trials: 6000
    sweep: {copies: null, snrDb: [-6, -4, -2, 0, 2, 4, 6]}
    methods:
      - {name: proposed, label: "Proposed, identity", method: sequential}
      - {name: traditional, label: "Traditional, identity", method: sequential, phaseCorrection: full}
      - {name: knownPhase, label: "No phase noise, identity", method: known-phase}
      - {name: matched, label: "Proposed, true correlation", method: sequential, profile: flat}
      - {name: matchedKnownPhase, label: "No phase noise, true correlation", method: known-phase, profile: flat}
    checks:
      - {name: weightingGain, of: proposed, over: traditional, atLeast: 0.03}
      - {name: correlationGain, of: matched, over: proposed, at: -4, atLeast: 2, atMost: 3}
      - {name: agreesWithTheory, of: [knownPhase, matchedKnownPhase], over: theory, within: 0.45}
      - {name: noneBeatsKnownPhase, of: [proposed, traditional, matched], over: matchedKnownPhase, atMost: 0}
    quantities:
      - {name: correlationGainDb, label: Gain of the true correlation at -4 dB, of: matched, over: proposed, at: -4}
