# yaml-language-server: $schema=../case-file.schema.json
# Dynamic range, Home base station, in-band or guard-band operation. A channel of 3 MHz has no guard-band operation.
kind: npusch-throughput
source: TS 36.104 V19.2.0 Table 7.3.1-10
defaults:
  appliesTo: {class: [home], operation: [in-band, guard-band]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  limits: {throughput: 0.95}
cases:
  - id: sensitivity/36.104/dynamic-range/home-3mhz-a15-1
    appliesTo: {operation: [in-band]}
    signal: {frc: A15-1}
    level: {signalDbm: -55.2, noiseDbm: -39.7, noiseBandwidthKhz: 3000}
  - id: sensitivity/36.104/dynamic-range/home-3mhz-a15-2
    appliesTo: {operation: [in-band]}
    signal: {frc: A15-2}
    level: {signalDbm: -61.1, noiseDbm: -39.7, noiseBandwidthKhz: 3000}
  - id: sensitivity/36.104/dynamic-range/home-5mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -55.2, noiseDbm: -37.5, noiseBandwidthKhz: 5000}
  - id: sensitivity/36.104/dynamic-range/home-5mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -61.1, noiseDbm: -37.5, noiseBandwidthKhz: 5000}
  - id: sensitivity/36.104/dynamic-range/home-10mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -55.2, noiseDbm: -34.5, noiseBandwidthKhz: 10000}
  - id: sensitivity/36.104/dynamic-range/home-10mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -61.1, noiseDbm: -34.5, noiseBandwidthKhz: 10000}
  - id: sensitivity/36.104/dynamic-range/home-15mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -55.2, noiseDbm: -32.7, noiseBandwidthKhz: 15000}
  - id: sensitivity/36.104/dynamic-range/home-15mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -61.1, noiseDbm: -32.7, noiseBandwidthKhz: 15000}
  - id: sensitivity/36.104/dynamic-range/home-20mhz-a15-1
    signal: {frc: A15-1}
    level: {signalDbm: -55.2, noiseDbm: -31.5, noiseBandwidthKhz: 20000}
  - id: sensitivity/36.104/dynamic-range/home-20mhz-a15-2
    signal: {frc: A15-2}
    level: {signalDbm: -61.1, noiseDbm: -31.5, noiseBandwidthKhz: 20000}
