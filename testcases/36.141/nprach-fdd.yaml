# yaml-language-server: $schema=../case-file.schema.json
# NPRACH missed detection and false alarms, FDD.
# The delay is half the cyclic prefix (clause 8.5.3.4.2).
kind: nprach-detection
source: TS 36.141 V18.3.0 Table 8.5.3.5-1
defaults:
  antennas: 2
  signal: {channel: nprach, duplex: fdd, cellId: 0, preamble: 0}
  limits: {detection: 0.99, falseAlarm: 0.001, timingErrorUs: 3.646}
cases:
  - id: 36.141/nprach/fdd-f0-r8-awgn
    signal: {format: "0", repetitions: 8}
    propagation: {profile: awgn, delayUs: 33.333}
    snrDb: -1.8
    idealSnrDb: -9.0
  - id: 36.141/nprach/fdd-f0-r8-epa1
    signal: {format: "0", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 33.333}
    snrDb: 6.7
    idealSnrDb: -1.7
  - id: 36.141/nprach/fdd-f0-r32-awgn
    signal: {format: "0", repetitions: 32}
    propagation: {profile: awgn, delayUs: 33.333}
    snrDb: -6.5
    idealSnrDb: -14.8
  - id: 36.141/nprach/fdd-f0-r32-epa1
    signal: {format: "0", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 33.333}
    snrDb: 1.1
    idealSnrDb: -7.8
  - id: 36.141/nprach/fdd-f1-r8-awgn
    signal: {format: "1", repetitions: 8}
    propagation: {profile: awgn, delayUs: 133.333}
    snrDb: -1.8
  - id: 36.141/nprach/fdd-f1-r8-epa1
    signal: {format: "1", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 133.333}
    snrDb: 6.7
  - id: 36.141/nprach/fdd-f1-r32-awgn
    signal: {format: "1", repetitions: 32}
    propagation: {profile: awgn, delayUs: 133.333}
    snrDb: -6.5
  - id: 36.141/nprach/fdd-f1-r32-epa1
    signal: {format: "1", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 133.333}
    snrDb: 1.1
  - id: 36.141/nprach/fdd-f2-r8-awgn
    signal: {format: "2", repetitions: 8}
    propagation: {profile: awgn, delayUs: 400.000}
    snrDb: -0.7
  - id: 36.141/nprach/fdd-f2-r8-epa1
    signal: {format: "2", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 400.000}
    snrDb: 9.6
  - id: 36.141/nprach/fdd-f2-r32-awgn
    signal: {format: "2", repetitions: 32}
    propagation: {profile: awgn, delayUs: 400.000}
    snrDb: -4.8
  - id: 36.141/nprach/fdd-f2-r32-epa1
    signal: {format: "2", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 400.000}
    snrDb: 2.8
