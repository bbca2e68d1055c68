# yaml-language-server: $schema=../../case-file.schema.json
# A hypothesis, not the paper's set-up: its Table I says two antennas, but its format 0 figures lie close to those of four.
# findsStrongPreambles: this project asks for twice the miss rate of 3GPP at most, at the last SNR, which is 3 dB or more over the paper's.
kind: method-comparison
source: Chougrani, Kisseleff and Chatzinotas, IEEE Internet of Things Journal 8(9), 2021, Table II, read with four antennas; limits by this project
defaults:
  experiment: nprach-receivers
  setup:
    antennas: 4
    signal: {channel: nprach, format: "0", cellId: random}
  methods: [{name: minimum, label: Minimum combinations, method: differential, threshold: fixed, falseAlarm: 0.001}]
  plots: [{title: Missed detection, metric: missed}]
cases:
  - id: papers/nprach-differential-detection/four-antennas-r8-awgn
    setup: {signal: {repetitions: 8}, propagation: {profile: awgn}}
    sweep: {snrDb: [-8.5, -7.5, -6.5, -4.5]}
    trials: 3000
    checks: [{name: findsStrongPreambles, of: minimum, at: -4.5, atMost: 0.02}]
    claims:
      - {text: Minimum combinations miss 1 % at -7.68 dB, of: minimum, level: 0.01, about: -7.68, tolerance: 0.5, hypothesis: four antennas}
  - id: papers/nprach-differential-detection/four-antennas-r32-awgn
    setup: {signal: {repetitions: 32}, propagation: {profile: awgn}}
    sweep: {snrDb: [-13, -12, -11, -9.5]}
    trials: 2000
    checks: [{name: findsStrongPreambles, of: minimum, at: -9.5, atMost: 0.02}]
    claims:
      - {text: Minimum combinations miss 1 % at -12.7 dB, of: minimum, level: 0.01, about: -12.7, tolerance: 0.5, hypothesis: four antennas}
  - id: papers/nprach-differential-detection/four-antennas-r8-epa1
    setup: {signal: {repetitions: 8}, propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}}
    sweep: {snrDb: [-4, -2.5, -1, 1]}
    trials: 5000
    checks: [{name: findsStrongPreambles, of: minimum, at: 1, atMost: 0.02}]
    claims:
      - {text: Minimum combinations miss 1 % at -2.56 dB, of: minimum, level: 0.01, about: -2.56, tolerance: 0.5, hypothesis: four antennas}
  - id: papers/nprach-differential-detection/four-antennas-r32-epa1
    setup: {signal: {repetitions: 32}, propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}}
    sweep: {snrDb: [-8.5, -7, -5.5, -4]}
    trials: 2400
    checks: [{name: findsStrongPreambles, of: minimum, at: -4, atMost: 0.02}]
    claims:
      - {text: Minimum combinations miss 1 % at -7.52 dB, of: minimum, level: 0.01, about: -7.52, tolerance: 0.5, hypothesis: four antennas}
  - id: papers/nprach-differential-detection/four-antennas-r8-etu1
    setup: {signal: {repetitions: 8}, propagation: {profile: etu, dopplerHz: 1, frequencyOffsetHz: 200}}
    sweep: {snrDb: [-3, -1.5, 0, 2]}
    trials: 5000
    checks: [{name: findsStrongPreambles, of: minimum, at: 2, atMost: 0.02}]
    claims:
      - {text: Minimum combinations miss 1 % at -1.4 dB, of: minimum, level: 0.01, about: -1.4, tolerance: 0.5, hypothesis: four antennas}
  - id: papers/nprach-differential-detection/four-antennas-r32-etu1
    setup: {signal: {repetitions: 32}, propagation: {profile: etu, dopplerHz: 1, frequencyOffsetHz: 200}}
    sweep: {snrDb: [-8.5, -7, -5.5, -3]}
    trials: 2400
    checks: [{name: findsStrongPreambles, of: minimum, at: -3, atMost: 0.02}]
    claims:
      - {text: Minimum combinations miss 1 % at -6.33 dB, of: minimum, level: 0.01, about: -6.33, tolerance: 0.5, hypothesis: four antennas}
