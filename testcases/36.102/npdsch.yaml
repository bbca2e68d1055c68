# yaml-language-server: $schema=../case-file.schema.json
# NPDSCH throughput through a satellite. The names R.NB.1 and R.NB.2 are not those of TS 36.101.
kind: npdsch-throughput
defaults:
  appliesTo: {orbit: [non-geostationary]}
  antennas: 1
  signal: {channel: npdsch, cellId: 0, rnti: 1}
  schedule: {delayIndex: 1, kOffsetMs: 8}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: 36.102/npdsch/nb1-r32-tdlc5-200
    source: TS 36.102 V18.4.0 Table 8.3.1.1.1.1-2, test 1
    signal: {tbs: 616, subframes: 4, repetitions: 32}
    propagation: {profile: ntn-tdlc5, dopplerHz: 200}
    schedule: {rMax: 64, g: 1.5, npdcchRepetitions: 32}
    snrDb: -4.7
  - id: 36.102/npdsch/nb2-r128-tdla100-10
    source: TS 36.102 V18.4.0 Table 8.3.1.1.1.1-2, test 2
    signal: {anchor: false, tbs: 392, subframes: 4, repetitions: 128}
    propagation: {profile: ntn-tdla100, dopplerHz: 10}
    schedule: {rMax: 256, g: 1.5, npdcchRepetitions: 128}
    snrDb: -10.6
