# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, Medium Range base station, in-band or guard-band operation. A channel of 3 MHz has no guard-band operation.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 7.3-12
defaults:
  appliesTo: {class: [medium-range], operation: [in-band, guard-band]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.141/dynamic-range/medium-range-3mhz-a15-1
    appliesTo: {operation: [in-band]}
    signal: {frc: A15-1}
    level: {signalDbm: -94.4, noiseDbm: -79.2, noiseBandwidthKhz: 3000}
  - id: sensitivity/36.141/dynamic-range/medium-range-3mhz-a15-2
    appliesTo: {operation: [in-band]}
    signal: {frc: A15-2}
    level: {signalDbm: -100.3, noiseDbm: -79.2, noiseBandwidthKhz: 3000}
  - id: sensitivity/36.141/dynamic-range/medium-range-5mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -94.4, noiseDbm: -77.0, noiseBandwidthKhz: 5000}
  - id: sensitivity/36.141/dynamic-range/medium-range-5mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -100.3, noiseDbm: -77.0, noiseBandwidthKhz: 5000}
  - id: sensitivity/36.141/dynamic-range/medium-range-10mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -94.4, noiseDbm: -74.0, noiseBandwidthKhz: 10000}
  - id: sensitivity/36.141/dynamic-range/medium-range-10mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -100.3, noiseDbm: -74.0, noiseBandwidthKhz: 10000}
  - id: sensitivity/36.141/dynamic-range/medium-range-15mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -94.4, noiseDbm: -72.2, noiseBandwidthKhz: 15000}
  - id: sensitivity/36.141/dynamic-range/medium-range-15mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -100.3, noiseDbm: -72.2, noiseBandwidthKhz: 15000}
  - id: sensitivity/36.141/dynamic-range/medium-range-20mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -94.4, noiseDbm: -71.0, noiseBandwidthKhz: 20000}
  - id: sensitivity/36.141/dynamic-range/medium-range-20mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -100.3, noiseDbm: -71.0, noiseBandwidthKhz: 20000}
