# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 1 throughput, 12 tones. In this version every SNR stands in square brackets.
# The table's A16-2 is A16-5 of TS 36.104. The drift comes to 8 Hz over the segment, and 0.01 us for each resource unit.
kind: npusch-throughput
source: TS 36.181 V18.2.0 Table 8.5.1.5-2
defaults:
  appliesTo: {class: [geo, leo]}
  signal: {channel: npusch1, frc: A16-5, repetitions: 16, segmentMs: 16, cellId: 0, rnti: 1, firstTone: 0}
  propagation: {dopplerHz: 1, drift: {frequencyHzPerS: 500, delayUsPerS: 10}}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: 36.181/npusch1/12-tones-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    propagation: {profile: ntn-tdla100}
    snrDb: -2.6
  - id: 36.181/npusch1/12-tones-1rx-tdlc5
    antennas: 1
    appliesTo: {antennas: [1]}
    propagation: {profile: ntn-tdlc5}
    snrDb: -3.4
  - id: 36.181/npusch1/12-tones-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    propagation: {profile: ntn-tdla100}
    snrDb: -6.5
  - id: 36.181/npusch1/12-tones-2rx-tdlc5
    antennas: 2
    appliesTo: {antennas: [2]}
    propagation: {profile: ntn-tdlc5}
    snrDb: -7.2
