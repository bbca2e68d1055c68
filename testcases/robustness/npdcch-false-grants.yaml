# yaml-language-server: $schema=../case-file.schema.json
# Grants that a device must not find. TS 36.101 sets no limit. One try of a 16-bit CRC passes 1 time in 65,536, so this one leaves room for several.
# The traffic is in the device's own cell and subframes. The first case also sends it its own grant, so that finding nothing does not pass.
kind: npdcch-detection
source: This project's own limit
defaults:
  signal: {channel: npdcch, cellId: 145, repetitions: 4, rnti: 4660}
  limits: {falseGrant: 0.001}
cases:
  - id: robustness/npdcch/false-grants-in-noise
    snrDb: 6
    limits: {missedGrant: 0.01}
  - id: robustness/npdcch/false-grants-in-all-zeros
    impairments: {noise: false}
  - id: robustness/npdcch/false-grants-in-other-grants
    # Their mask differs in the first bit of the CRC alone.
    impairments:
      interferers: [{signal: {channel: npdcch, cellId: 145, repetitions: 4, rnti: 37428}, snrDb: 10}]
  - id: robustness/npdcch/false-grants-in-the-next-rnti
    # Its mask differs in the last bit of the CRC alone.
    impairments:
      interferers: [{signal: {channel: npdcch, cellId: 145, repetitions: 4, rnti: 4661}, snrDb: 10}]
  - id: robustness/npdcch/false-grants-in-other-data
    impairments:
      interferers: [{signal: {channel: npdsch, cellId: 145, repetitions: 4, rnti: random, tbs: 16, subframes: 1}, snrDb: 10}]
