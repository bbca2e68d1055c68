# yaml-language-server: $schema=../case-file.schema.json
# Narrowband blocking, Local Area class, standalone operation. The wanted tone is the outermost on the interferer's side.
# The interferer lies 240 + 180 m kHz (m = 0, 1, 2, 3, 4, 9, 14) past an edge that is 200 kHz from the carrier's centre.
kind: npusch-throughput
source: TS 36.141 V18.3.0 Table 7.5-1c and Table 7.5-2a
defaults:
  appliesTo: {class: [local-area], operation: [standalone]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1}
  limits: {throughput: 0.95}
  level: {noiseFigureDb: 13}
  blocker: {levelDbm: -41}
cases:
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-440khz-below
    signal: {frc: A14-1, firstTone: 0}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: -440}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-620khz-below
    signal: {frc: A14-1, firstTone: 0}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: -620}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-800khz-below
    signal: {frc: A14-1, firstTone: 0}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: -800}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-980khz-below
    signal: {frc: A14-1, firstTone: 0}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: -980}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-1160khz-below
    signal: {frc: A14-1, firstTone: 0}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: -1160}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-2060khz-below
    signal: {frc: A14-1, firstTone: 0}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: -2060}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-2960khz-below
    signal: {frc: A14-1, firstTone: 0}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: -2960}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-440khz-above
    signal: {frc: A14-1, firstTone: 11}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: 440}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-620khz-above
    signal: {frc: A14-1, firstTone: 11}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: 620}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-800khz-above
    signal: {frc: A14-1, firstTone: 11}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: 800}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-980khz-above
    signal: {frc: A14-1, firstTone: 11}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: 980}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-1160khz-above
    signal: {frc: A14-1, firstTone: 11}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: 1160}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-2060khz-above
    signal: {frc: A14-1, firstTone: 11}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: 2060}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-1-2960khz-above
    signal: {frc: A14-1, firstTone: 11}
    level: {signalDbm: -107.3}
    blocker: {offsetKhz: 2960}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-440khz-below
    signal: {frc: A14-2, firstTone: 0}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: -440}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-620khz-below
    signal: {frc: A14-2, firstTone: 0}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: -620}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-800khz-below
    signal: {frc: A14-2, firstTone: 0}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: -800}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-980khz-below
    signal: {frc: A14-2, firstTone: 0}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: -980}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-1160khz-below
    signal: {frc: A14-2, firstTone: 0}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: -1160}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-2060khz-below
    signal: {frc: A14-2, firstTone: 0}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: -2060}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-2960khz-below
    signal: {frc: A14-2, firstTone: 0}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: -2960}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-440khz-above
    signal: {frc: A14-2, firstTone: 47}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: 440}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-620khz-above
    signal: {frc: A14-2, firstTone: 47}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: 620}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-800khz-above
    signal: {frc: A14-2, firstTone: 47}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: 800}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-980khz-above
    signal: {frc: A14-2, firstTone: 47}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: 980}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-1160khz-above
    signal: {frc: A14-2, firstTone: 47}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: 1160}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-2060khz-above
    signal: {frc: A14-2, firstTone: 47}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: 2060}
  - id: selectivity/36.141/narrowband-blocking/local-area-a14-2-2960khz-above
    signal: {frc: A14-2, firstTone: 47}
    level: {signalDbm: -113.3}
    blocker: {offsetKhz: 2960}
