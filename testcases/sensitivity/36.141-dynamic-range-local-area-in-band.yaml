# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, Local Area base station, in-band or guard-band operation. A channel of 3 MHz has no guard-band operation.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 7.3-8
defaults:
  appliesTo: {class: [local-area], operation: [in-band, guard-band]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.141/dynamic-range/local-area-3mhz-a15-1
    appliesTo: {operation: [in-band]}
    signal: {frc: A15-1}
    level: {signalDbm: -91.4, noiseDbm: -76.2, noiseBandwidthKhz: 3000}
  - id: sensitivity/36.141/dynamic-range/local-area-3mhz-a15-2
    appliesTo: {operation: [in-band]}
    signal: {frc: A15-2}
    level: {signalDbm: -97.3, noiseDbm: -76.2, noiseBandwidthKhz: 3000}
  - id: sensitivity/36.141/dynamic-range/local-area-5mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -91.4, noiseDbm: -74.0, noiseBandwidthKhz: 5000}
  - id: sensitivity/36.141/dynamic-range/local-area-5mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -97.3, noiseDbm: -74.0, noiseBandwidthKhz: 5000}
  - id: sensitivity/36.141/dynamic-range/local-area-10mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -91.4, noiseDbm: -71.0, noiseBandwidthKhz: 10000}
  - id: sensitivity/36.141/dynamic-range/local-area-10mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -97.3, noiseDbm: -71.0, noiseBandwidthKhz: 10000}
  - id: sensitivity/36.141/dynamic-range/local-area-15mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -91.4, noiseDbm: -69.2, noiseBandwidthKhz: 15000}
  - id: sensitivity/36.141/dynamic-range/local-area-15mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -97.3, noiseDbm: -69.2, noiseBandwidthKhz: 15000}
  - id: sensitivity/36.141/dynamic-range/local-area-20mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -91.4, noiseDbm: -68.0, noiseBandwidthKhz: 20000}
  - id: sensitivity/36.141/dynamic-range/local-area-20mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -97.3, noiseDbm: -68.0, noiseBandwidthKhz: 20000}
