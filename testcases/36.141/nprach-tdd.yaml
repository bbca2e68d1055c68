# yaml-language-server: $schema=../case-file.schema.json
# NPRACH missed detection and false alarms, TDD.
# The delay is half the cyclic prefix (clause 8.5.3.4.2).
kind: nprach-detection
source: TS 36.141 V18.3.0 Table 8.5.3.5-2
defaults:
  optional: true
  antennas: 2
  signal: {channel: nprach, duplex: tdd, cellId: 0, preamble: 0}
  limits: {detection: 0.99, falseAlarm: 0.001, timingErrorUs: 3.646}
cases:
  - id: 36.141/nprach/tdd-f0-r8-awgn
    signal: {format: "0", repetitions: 8}
    propagation: {profile: awgn, delayUs: 77.604}
    snrDb: 5.9
  - id: 36.141/nprach/tdd-f0-r8-epa1
    signal: {format: "0", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 77.604}
    snrDb: 15.3
  - id: 36.141/nprach/tdd-f0-r32-awgn
    signal: {format: "0", repetitions: 32}
    propagation: {profile: awgn, delayUs: 77.604}
    snrDb: 1.2
  - id: 36.141/nprach/tdd-f0-r32-epa1
    signal: {format: "0", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 77.604}
    snrDb: 10.4
  - id: 36.141/nprach/tdd-f1-r8-awgn
    signal: {format: "1", repetitions: 8}
    propagation: {profile: awgn, delayUs: 133.333}
    snrDb: 2.8
  - id: 36.141/nprach/tdd-f1-r8-epa1
    signal: {format: "1", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 133.333}
    snrDb: 10.7
  - id: 36.141/nprach/tdd-f1-r32-awgn
    signal: {format: "1", repetitions: 32}
    propagation: {profile: awgn, delayUs: 133.333}
    snrDb: -1.9
  - id: 36.141/nprach/tdd-f1-r32-epa1
    signal: {format: "1", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 133.333}
    snrDb: 4.9
  - id: 36.141/nprach/tdd-f0a-r8-awgn
    signal: {format: "0-a", repetitions: 8}
    propagation: {profile: awgn, delayUs: 25.000}
    snrDb: 4.3
  - id: 36.141/nprach/tdd-f0a-r8-epa1
    signal: {format: "0-a", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 25.000}
    snrDb: 14.3
  - id: 36.141/nprach/tdd-f0a-r32-awgn
    signal: {format: "0-a", repetitions: 32}
    propagation: {profile: awgn, delayUs: 25.000}
    snrDb: -0.4
  - id: 36.141/nprach/tdd-f0a-r32-epa1
    signal: {format: "0-a", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 25.000}
    snrDb: 10.6
  - id: 36.141/nprach/tdd-f1a-r8-awgn
    signal: {format: "1-a", repetitions: 8}
    propagation: {profile: awgn, delayUs: 50.000}
    snrDb: 1.3
  - id: 36.141/nprach/tdd-f1a-r8-epa1
    signal: {format: "1-a", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 50.000}
    snrDb: 9.6
  - id: 36.141/nprach/tdd-f1a-r32-awgn
    signal: {format: "1-a", repetitions: 32}
    propagation: {profile: awgn, delayUs: 50.000}
    snrDb: -3.3
  - id: 36.141/nprach/tdd-f1a-r32-epa1
    signal: {format: "1-a", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200, delayUs: 50.000}
    snrDb: 3.1
