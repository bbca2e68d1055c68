# yaml-language-server: $schema=../case-file.schema.json
# NPRACH missed detection and false alarms, TDD.
# The table names no delay, so each trial draws its own.
kind: nprach-detection
source: TS 36.104 V19.2.0 Table 8.5.3.2.1-2
defaults:
  optional: true
  antennas: 2
  signal: {channel: nprach, duplex: tdd, cellId: 0, preamble: 0}
  limits: {detection: 0.99, falseAlarm: 0.001, timingErrorUs: 3.646}
cases:
  - id: 36.104/nprach/tdd-f0-r8-awgn
    signal: {format: "0", repetitions: 8}
    propagation: {profile: awgn}
    snrDb: 5.6
  - id: 36.104/nprach/tdd-f0-r8-epa1
    signal: {format: "0", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 14.7
  - id: 36.104/nprach/tdd-f0-r32-awgn
    signal: {format: "0", repetitions: 32}
    propagation: {profile: awgn}
    snrDb: 0.9
  - id: 36.104/nprach/tdd-f0-r32-epa1
    signal: {format: "0", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 9.8
  - id: 36.104/nprach/tdd-f1-r8-awgn
    signal: {format: "1", repetitions: 8}
    propagation: {profile: awgn}
    snrDb: 2.5
  - id: 36.104/nprach/tdd-f1-r8-epa1
    signal: {format: "1", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 10.1
  - id: 36.104/nprach/tdd-f1-r32-awgn
    signal: {format: "1", repetitions: 32}
    propagation: {profile: awgn}
    snrDb: -2.2
  - id: 36.104/nprach/tdd-f1-r32-epa1
    signal: {format: "1", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 4.3
  - id: 36.104/nprach/tdd-f0a-r8-awgn
    signal: {format: "0-a", repetitions: 8}
    propagation: {profile: awgn}
    snrDb: 4.0
  - id: 36.104/nprach/tdd-f0a-r8-epa1
    signal: {format: "0-a", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 13.7
  - id: 36.104/nprach/tdd-f0a-r32-awgn
    signal: {format: "0-a", repetitions: 32}
    propagation: {profile: awgn}
    snrDb: -0.7
  - id: 36.104/nprach/tdd-f0a-r32-epa1
    signal: {format: "0-a", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 10.0
  - id: 36.104/nprach/tdd-f1a-r8-awgn
    signal: {format: "1-a", repetitions: 8}
    propagation: {profile: awgn}
    snrDb: 1.0
  - id: 36.104/nprach/tdd-f1a-r8-epa1
    signal: {format: "1-a", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 9.0
  - id: 36.104/nprach/tdd-f1a-r32-awgn
    signal: {format: "1-a", repetitions: 32}
    propagation: {profile: awgn}
    snrDb: -3.6
  - id: 36.104/nprach/tdd-f1a-r32-epa1
    signal: {format: "1-a", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 2.5
