# yaml-language-server: $schema=../case-file.schema.json
# Missed MIBs in FDD: in one TTI of 640 ms on one port, and in all of eight on two.
kind: npbch-detection
defaults:
  antennas: 1
  signal: {channel: npbch, cellId: 0}
  propagation: {profile: epa, dopplerHz: 1}
  limits: {missedMib: 0.01}
cases:
  - id: 36.101/npbch/nb1-epa1
    source: TS 36.101 V19.6.0 Table 8.12.3.1.1-1, test 1
    signal: {ports: 1, ttis: 1}
    snrDb: -2.0
  - id: 36.101/npbch/nb2-epa1
    source: TS 36.101 V19.6.0 Table 8.12.3.1.2.1-1, test 1
    signal: {ports: 2, ttis: 8}
    snrDb: -11.5
