# yaml-language-server: $schema=../case-file.schema.json
# NPDSCH where the rows of TS 36.101 leave it untested. The any-cell cases have ample signal and a high limit, since a limit of 70 % would
# pass a receiver that is wrong in one cell of six. The others have the SNR of the row with that channel plus 1 dB, this project's allowance.
kind: npdsch-throughput
source: This project's own limit
defaults:
  signal: {channel: npdsch, cellId: random, rnti: random, frame: random, subframe: random, tbs: 616, subframes: 4, repetitions: 8}
  snrDb: 10
  limits: {throughput: 0.99}
cases:
  - id: robustness/npdsch/any-cell-standalone
  - id: robustness/npdsch/any-cell-guard-band-two-ports
    signal: {operation: guard-band, ports: 2, sib1Repetitions: 8}
  - id: robustness/npdsch/any-cell-non-anchor
    signal: {anchor: false}
  - id: robustness/npdsch/any-cell-in-band-one-crs-port
    signal: {operation: in-band, controlSymbols: 1, sib1Repetitions: 4}
  - id: robustness/npdsch/any-cell-in-band-two-crs-ports
    signal: {operation: in-band, ports: 2, controlSymbols: 2}
  - id: robustness/npdsch/any-cell-in-band-four-crs-ports
    signal: {operation: in-band, ports: 2, crsPorts: 4}
  - id: robustness/npdsch/40db-weaker
    impairments: {gainDb: -40}
  - id: robustness/npdsch/40db-stronger
    impairments: {gainDb: 40}
  - id: robustness/npdsch/frequency-error
    # 100 Hz is a device's 0.1 ppm at 1 GHz.
    signal: {cellId: 0, rnti: 1, repetitions: 32}
    propagation: {profile: epa, dopplerHz: 5, frequencyOffsetHz: [-100, 100]}
    harqTransmissions: 4
    snrDb: -2.4
    limits: {throughput: 0.7}
  - id: robustness/npdsch/timing-error
    signal: {cellId: 0, rnti: 1, operation: in-band, ports: 2, crsPorts: 4, tbs: 56, subframes: 1, repetitions: 1}
    propagation: {profile: epa, dopplerHz: 5, delayUs: [-2, 2]}
    harqTransmissions: 4
    snrDb: 7.9
    limits: {throughput: 0.7}
  - id: robustness/npdsch/soft-combining
    # One transmission carries 1.47 bits a symbol where QPSK at 2 dB can hold 1.28, so a receiver that does not combine
    # delivers almost nothing. The limit allows all four transmissions for each block; two are enough in theory.
    signal: {cellId: 0, rnti: 1, tbs: 680, subframes: 3, repetitions: 1}
    harqTransmissions: 4
    snrDb: 2.0
    limits: {throughput: 0.2}
