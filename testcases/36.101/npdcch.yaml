# yaml-language-server: $schema=../case-file.schema.json
# Missed grants in FDD. Each fills its whole search space.
kind: npdcch-detection
defaults:
  antennas: 1
  signal: {channel: npdcch, cellId: 0, rnti: 1}
  limits: {missedGrant: 0.01}
cases:
  - id: 36.101/npdcch/nb3-r128-epa5
    source: TS 36.101 V19.6.0 Table 8.12.2.1.1-1, test 1
    signal: {repetitions: 128}
    propagation: {profile: epa, dopplerHz: 5}
    schedule: {g: 2}
    snrDb: -4.9
  - id: 36.101/npdcch/nb3-r1024-etu1
    source: TS 36.101 V19.6.0 Table 8.12.2.1.1-1, test 2
    signal: {anchor: false, repetitions: 1024}
    propagation: {profile: etu, dopplerHz: 1}
    schedule: {g: 1.5}
    snrDb: -11.4
  - id: 36.101/npdcch/nb4-r64-epa5
    source: TS 36.101 V19.6.0 Table 8.12.2.1.2-1, test 1
    signal: {operation: in-band, ports: 2, crsPorts: 4, controlSymbols: 3, repetitions: 64}
    propagation: {profile: epa, dopplerHz: 5}
    schedule: {g: 2}
    snrDb: -3.9
  - id: 36.101/npdcch/nb4-r512-etu1
    source: TS 36.101 V19.6.0 Table 8.12.2.1.2-1, test 2
    signal: {operation: in-band, ports: 2, crsPorts: 4, controlSymbols: 3, anchor: false, repetitions: 512}
    propagation: {profile: etu, dopplerHz: 1}
    schedule: {g: 1.5}
    snrDb: -10.0
