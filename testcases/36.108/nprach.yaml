# yaml-language-server: $schema=../case-file.schema.json
# NPRACH missed detection and false alarms. In this version every SNR stands in square brackets.
# The table names no delay, so each trial draws its own.
kind: nprach-detection
source: TS 36.108 V18.4.0 Table 8.5.3.2.1-1
defaults:
  appliesTo: {class: [geo, leo]}
  signal: {channel: nprach, duplex: fdd, cellId: 0, preamble: 0}
  propagation: {profile: ntn-tdla100, dopplerHz: 1, frequencyOffsetHz: 200}
  limits: {detection: 0.99, falseAlarm: 0.001, timingErrorUs: 3.646}
cases:
  - id: 36.108/nprach/f0-r8-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    signal: {format: "0", repetitions: 8, segmentRepetitions: 8}
    snrDb: 13.3
  - id: 36.108/nprach/f0-r16-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    signal: {format: "0", repetitions: 16, segmentRepetitions: 16}
    snrDb: 9.8
  - id: 36.108/nprach/f0-r8-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    signal: {format: "0", repetitions: 8, segmentRepetitions: 8}
    snrDb: 6.0
  - id: 36.108/nprach/f0-r16-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    signal: {format: "0", repetitions: 16, segmentRepetitions: 16}
    snrDb: 1.6
  - id: 36.108/nprach/f1-r8-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    signal: {format: "1", repetitions: 8, segmentRepetitions: 8}
    snrDb: 13.7
  - id: 36.108/nprach/f1-r16-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    signal: {format: "1", repetitions: 16, segmentRepetitions: 16}
    snrDb: 9.6
  - id: 36.108/nprach/f1-r8-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    signal: {format: "1", repetitions: 8, segmentRepetitions: 8}
    snrDb: 6.1
  - id: 36.108/nprach/f1-r16-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    signal: {format: "1", repetitions: 16, segmentRepetitions: 16}
    snrDb: 1.7
