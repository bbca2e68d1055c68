# yaml-language-server: $schema=../case-file.schema.json
# NPRACH missed detection and false alarms. In this version every SNR stands in square brackets.
# The delay is half the cyclic prefix (clause 8.5.3.4.2).
kind: nprach-detection
source: TS 36.181 V18.2.0 Table 8.5.3.5-1
defaults:
  appliesTo: {class: [geo, leo]}
  signal: {channel: nprach, duplex: fdd, cellId: 0, preamble: 0}
  propagation: {profile: ntn-tdla100, dopplerHz: 1, frequencyOffsetHz: 200}
  limits: {detection: 0.99, falseAlarm: 0.001, timingErrorUs: 3.646}
cases:
  - id: 36.181/nprach/f0-r8-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    signal: {format: "0", repetitions: 8}
    propagation: {delayUs: 33.333}
    snrDb: 13.9
  - id: 36.181/nprach/f0-r16-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    signal: {format: "0", repetitions: 16}
    propagation: {delayUs: 33.333}
    snrDb: 10.4
  - id: 36.181/nprach/f0-r8-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    signal: {format: "0", repetitions: 8}
    propagation: {delayUs: 33.333}
    snrDb: 6.6
  - id: 36.181/nprach/f0-r16-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    signal: {format: "0", repetitions: 16}
    propagation: {delayUs: 33.333}
    snrDb: 2.2
  - id: 36.181/nprach/f1-r8-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    signal: {format: "1", repetitions: 8}
    propagation: {delayUs: 133.333}
    snrDb: 14.3
  - id: 36.181/nprach/f1-r16-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    signal: {format: "1", repetitions: 16}
    propagation: {delayUs: 133.333}
    snrDb: 10.2
  - id: 36.181/nprach/f1-r8-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    signal: {format: "1", repetitions: 8}
    propagation: {delayUs: 133.333}
    snrDb: 6.7
  - id: 36.181/nprach/f1-r16-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    signal: {format: "1", repetitions: 16}
    propagation: {delayUs: 133.333}
    snrDb: 2.3
