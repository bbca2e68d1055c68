# yaml-language-server: $schema=../case-file.schema.json
# NPRACH missed detection and false alarms, FDD.
# The table names no delay, so each trial draws its own.
kind: nprach-detection
source: TS 36.104 V19.2.0 Table 8.5.3.2.1-1
defaults:
  antennas: 2
  signal: {channel: nprach, duplex: fdd, cellId: 0, preamble: 0}
  limits: {detection: 0.99, falseAlarm: 0.001, timingErrorUs: 3.646}
cases:
  - id: 36.104/nprach/fdd-f0-r8-awgn
    signal: {format: "0", repetitions: 8}
    propagation: {profile: awgn}
    snrDb: -2.1
    idealSnrDb: -9.0
  - id: 36.104/nprach/fdd-f0-r8-epa1
    signal: {format: "0", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 6.1
    idealSnrDb: -1.7
  - id: 36.104/nprach/fdd-f0-r32-awgn
    signal: {format: "0", repetitions: 32}
    propagation: {profile: awgn}
    snrDb: -6.8
    idealSnrDb: -14.8
  - id: 36.104/nprach/fdd-f0-r32-epa1
    signal: {format: "0", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 0.5
    idealSnrDb: -7.8
  - id: 36.104/nprach/fdd-f1-r8-awgn
    signal: {format: "1", repetitions: 8}
    propagation: {profile: awgn}
    snrDb: -2.1
  - id: 36.104/nprach/fdd-f1-r8-epa1
    signal: {format: "1", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 6.1
  - id: 36.104/nprach/fdd-f1-r32-awgn
    signal: {format: "1", repetitions: 32}
    propagation: {profile: awgn}
    snrDb: -6.8
  - id: 36.104/nprach/fdd-f1-r32-epa1
    signal: {format: "1", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 0.5
  - id: 36.104/nprach/fdd-f2-r8-awgn
    signal: {format: "2", repetitions: 8}
    propagation: {profile: awgn}
    snrDb: -1.0
  - id: 36.104/nprach/fdd-f2-r8-epa1
    signal: {format: "2", repetitions: 8}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 9.0
  - id: 36.104/nprach/fdd-f2-r32-awgn
    signal: {format: "2", repetitions: 32}
    propagation: {profile: awgn}
    snrDb: -5.1
  - id: 36.104/nprach/fdd-f2-r32-epa1
    signal: {format: "2", repetitions: 32}
    propagation: {profile: epa, dopplerHz: 1, frequencyOffsetHz: 200}
    snrDb: 2.2
