source: A laboratory's own limits
cases:
  - id: lab/preamble
    kind: nprach-detection
    signal: {channel: nprach, format: "0", repetitions: 2, cellId: 17}
    propagation: {profile: epa, dopplerHz: 5, frequencyOffsetHz: [-100, 100]}
    snrDb: 10
    limits: {detection: 0.9, falseAlarm: 0.05}
  - id: lab/throughput
    kind: npusch-throughput
    signal: {frc: A16-3, repetitions: 2, cellId: 17, rnti: 99, firstTone: 3}
    propagation: {profile: etu, dopplerHz: 5}
    harqTransmissions: 4
    snrDb: -3
  - id: lab/sensitivity
    kind: npusch-throughput
    antennas: 1
    signal: {frc: A14-1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
    level: {signalDbm: -127.3}
    limits: {throughput: 0.95}
  - id: lab/ack
    kind: npusch-ack
    signal: {channel: npusch2, spacingKhz: 15, firstTone: 2, repetitions: 2, cellId: 17, rnti: 99}
    snrDb: 0
    limits: {missedAck: 0.1, dtxToAck: 0.1}
  - id: lab/ber
    kind: npusch-ber
    signal: {frc: A16-5, repetitions: 1, cellId: 17, rnti: 99}
    snrDb: 0
