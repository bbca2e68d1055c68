# yaml-language-server: $schema=../case-file.schema.json
# NPDSCH throughput in FDD. The rows of category NB2 are optional unless it is declared.
kind: npdsch-throughput
defaults:
  antennas: 1
  signal: {channel: npdsch, cellId: 0, rnti: 1}
  schedule: {delayIndex: 1}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: 36.101/npdsch/nb5-r1-epa5
    source: TS 36.101 V19.6.0 Table 8.12.1.1.1-2, test 1
    signal: {operation: in-band, ports: 2, crsPorts: 4, controlSymbols: 3, tbs: 56, subframes: 1, repetitions: 1}
    propagation: {profile: epa, dopplerHz: 5}
    schedule: {rMax: 8, g: 4, npdcchRepetitions: 8}
    snrDb: 6.9
  - id: 36.101/npdsch/nb5-r32-epa5
    source: TS 36.101 V19.6.0 Table 8.12.1.1.1-2, test 2
    signal: {operation: in-band, ports: 2, crsPorts: 4, controlSymbols: 3, tbs: 56, subframes: 1, repetitions: 32}
    propagation: {profile: epa, dopplerHz: 5}
    schedule: {rMax: 16, g: 2, npdcchRepetitions: 16}
    snrDb: -4.8
  - id: 36.101/npdsch/nb5-1-r256-etu1
    source: TS 36.101 V19.6.0 Table 8.12.1.1.1-2, test 3
    signal: {operation: in-band, ports: 2, crsPorts: 4, controlSymbols: 3, anchor: false, tbs: 56, subframes: 1, repetitions: 256}
    propagation: {profile: etu, dopplerHz: 1}
    schedule: {rMax: 128, g: 1.5, npdcchRepetitions: 128}
    snrDb: -9.8
  - id: 36.101/npdsch/nb6-r32-epa5
    source: TS 36.101 V19.6.0 Table 8.12.1.1.2-2, test 1
    signal: {tbs: 616, subframes: 4, repetitions: 32}
    propagation: {profile: epa, dopplerHz: 5}
    schedule: {rMax: 64, g: 1.5, npdcchRepetitions: 32}
    snrDb: -3.4
  - id: 36.101/npdsch/nb6-1-r256-etu1
    source: TS 36.101 V19.6.0 Table 8.12.1.1.2-2, test 2
    signal: {anchor: false, tbs: 392, subframes: 4, repetitions: 256}
    propagation: {profile: etu, dopplerHz: 1}
    schedule: {rMax: 512, g: 1.5, npdcchRepetitions: 256}
    snrDb: -10.2
  - id: 36.101/npdsch/nb7-r1-epa5
    source: TS 36.101 V19.6.0 Table 8.12.1.1.3-2, test 1
    optional: true
    signal: {anchor: false, tbs: 936, subframes: 6, repetitions: 1}
    propagation: {profile: epa, dopplerHz: 5}
    schedule: {rMax: 8, g: 1.5, npdcchRepetitions: 4}
    snrDb: 9.4
  - id: 36.101/npdsch/nb8-r32-etu1
    source: TS 36.101 V19.6.0 Table 8.12.1.1.4-2, test 1
    optional: true
    signal: {anchor: false, tbs: 1032, subframes: 10, repetitions: 32, transportBlocks: 2}
    propagation: {profile: etu, dopplerHz: 1}
    schedule: {rMax: 128, g: 1.5, npdcchRepetitions: 128}
    snrDb: -6.0
  - id: 36.101/npdsch/nb9-r1-epa5
    source: TS 36.101 V19.6.0 Table 8.12.1.1.5-2, test 1
    optional: true
    signal: {anchor: false, modulation: 16qam, tbs: 4968, subframes: 10, repetitions: 1}
    propagation: {profile: epa, dopplerHz: 5}
    schedule: {rMax: 4, g: 2, npdcchRepetitions: 1}
    snrDb: 19.5
