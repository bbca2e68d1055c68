# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, Wide Area base station, in-band or guard-band operation. A channel of 3 MHz has no guard-band operation.
kind: npusch-throughput
source: TS 36.104 V19.2.0 Table 7.3.1-6
defaults:
  appliesTo: {class: [wide-area], operation: [in-band, guard-band]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.104/dynamic-range/wide-area-3mhz-a15-1
    appliesTo: {operation: [in-band]}
    signal: {frc: A15-1}
    level: {signalDbm: -99.7, noiseDbm: -84.2, noiseBandwidthKhz: 3000}
  - id: sensitivity/36.104/dynamic-range/wide-area-3mhz-a15-2
    appliesTo: {operation: [in-band]}
    signal: {frc: A15-2}
    level: {signalDbm: -105.6, noiseDbm: -84.2, noiseBandwidthKhz: 3000}
  - id: sensitivity/36.104/dynamic-range/wide-area-5mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -99.7, noiseDbm: -82.0, noiseBandwidthKhz: 5000}
  - id: sensitivity/36.104/dynamic-range/wide-area-5mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -105.6, noiseDbm: -82.0, noiseBandwidthKhz: 5000}
  - id: sensitivity/36.104/dynamic-range/wide-area-10mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -99.7, noiseDbm: -79.0, noiseBandwidthKhz: 10000}
  - id: sensitivity/36.104/dynamic-range/wide-area-10mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -105.6, noiseDbm: -79.0, noiseBandwidthKhz: 10000}
  - id: sensitivity/36.104/dynamic-range/wide-area-15mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -99.7, noiseDbm: -77.2, noiseBandwidthKhz: 15000}
  - id: sensitivity/36.104/dynamic-range/wide-area-15mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -105.6, noiseDbm: -77.2, noiseBandwidthKhz: 15000}
  - id: sensitivity/36.104/dynamic-range/wide-area-20mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -99.7, noiseDbm: -76.0, noiseBandwidthKhz: 20000}
  - id: sensitivity/36.104/dynamic-range/wide-area-20mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -105.6, noiseDbm: -76.0, noiseBandwidthKhz: 20000}
