# yaml-language-server: $schema=../case-file.schema.json
# NPUSCH format 1 throughput, one tone at 3.75 kHz. In this version every SNR stands in square brackets.
# The table's A16-1 is A16-1 of TS 36.104. The drift comes to 128 Hz over the segment, and 0.32 us for each resource unit.
kind: npusch-throughput
source: TS 36.181 V18.2.0 Table 8.5.1.5-1
defaults:
  appliesTo: {class: [geo, leo]}
  signal: {channel: npusch1, frc: A16-1, repetitions: 4, segmentMs: 256, cellId: 0, rnti: 1, firstTone: 0}
  propagation: {dopplerHz: 1, drift: {frequencyHzPerS: 500, delayUsPerS: 10}}
  harqTransmissions: 4
  limits: {throughput: 0.7}
cases:
  - id: 36.181/npusch1/3.75khz-1rx-tdla100
    antennas: 1
    appliesTo: {antennas: [1]}
    propagation: {profile: ntn-tdla100}
    snrDb: -1.4
  - id: 36.181/npusch1/3.75khz-1rx-tdlc5
    antennas: 1
    appliesTo: {antennas: [1]}
    propagation: {profile: ntn-tdlc5}
    snrDb: -3.0
  - id: 36.181/npusch1/3.75khz-2rx-tdla100
    antennas: 2
    appliesTo: {antennas: [2]}
    propagation: {profile: ntn-tdla100}
    snrDb: -4.8
  - id: 36.181/npusch1/3.75khz-2rx-tdlc5
    antennas: 2
    appliesTo: {antennas: [2]}
    propagation: {profile: ntn-tdlc5}
    snrDb: -5.9
