# yaml-language-server: $schema=../case-file.schema.json
# Adjacent-channel selectivity, LEO class, standalone operation. The wanted tone is the outermost on the interferer's side.
# The interferer lies 100 kHz past an edge that is 200 kHz from the carrier's centre.
kind: npusch-throughput
source: TS 36.181 V18.2.0 Table 7.4.1.5-2
defaults:
  appliesTo: {class: [leo], operation: [standalone]}
  antennas: 1
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1}
  limits: {throughput: 0.95}
  level: {noiseFigureDb: 4.3}
  blocker: {levelDbm: -59.7}
cases:
  - id: selectivity/36.181/adjacent-channel/leo-a14-1-300khz-below
    signal: {frc: A14-1, firstTone: 0}
    level: {signalDbm: -108.5}
    blocker: {offsetKhz: -300}
  - id: selectivity/36.181/adjacent-channel/leo-a14-1-300khz-above
    signal: {frc: A14-1, firstTone: 11}
    level: {signalDbm: -108.5}
    blocker: {offsetKhz: 300}
  - id: selectivity/36.181/adjacent-channel/leo-a14-2-300khz-below
    signal: {frc: A14-2, firstTone: 0}
    level: {signalDbm: -114.5}
    blocker: {offsetKhz: -300}
  - id: selectivity/36.181/adjacent-channel/leo-a14-2-300khz-above
    signal: {frc: A14-2, firstTone: 47}
    level: {signalDbm: -114.5}
    blocker: {offsetKhz: 300}
