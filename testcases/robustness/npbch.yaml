# yaml-language-server: $schema=../case-file.schema.json
# NPBCH in every cell and TTI with ample signal, and with a device's errors at the SNR of the TS 36.101 row plus 1 dB, this project's allowance.
kind: npbch-detection
source: This project's own limit
defaults:
  signal: {channel: npbch, cellId: random, frame: random}
  snrDb: 0
  limits: {missedMib: 0.01}
cases:
  - id: robustness/npbch/any-cell-standalone
  - id: robustness/npbch/any-cell-in-band
    signal: {operation: in-band, ports: 2, crsPorts: 4}
  - id: robustness/npbch/frequency-and-timing-error
    signal: {cellId: 0}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: [-100, 100], delayUs: [-2, 2]}
    snrDb: -1.0
