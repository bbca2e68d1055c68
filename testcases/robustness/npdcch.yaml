# yaml-language-server: $schema=../case-file.schema.json
# NPDCCH in every cell with ample signal, and with a device's errors at the SNR of the TS 36.101 row plus 1 dB, this project's allowance.
kind: npdcch-detection
source: This project's own limit
defaults:
  signal: {channel: npdcch, cellId: random, rnti: random, frame: random, subframe: random, repetitions: 16}
  snrDb: 6
  limits: {missedGrant: 0.01}
cases:
  - id: robustness/npdcch/any-cell-standalone
  - id: robustness/npdcch/any-cell-in-band
    signal: {operation: in-band, ports: 2, crsPorts: 4}
  - id: robustness/npdcch/frequency-error
    signal: {cellId: 0, rnti: 1, repetitions: 128}
    propagation: {profile: epa, dopplerHz: 5, frequencyOffsetHz: [-100, 100]}
    snrDb: -3.9
  - id: robustness/npdcch/timing-error
    signal: {cellId: 0, rnti: 1, operation: in-band, ports: 2, crsPorts: 4, repetitions: 64}
    propagation: {profile: epa, dopplerHz: 5, delayUs: [-2, 2]}
    snrDb: -2.9
