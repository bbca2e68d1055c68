# yaml-language-server: $schema=../case-file.schema.json
# Each fixed reference channel, sent once, with the antennas and propagation in which TS 36.104 uses it.
# Each SNR is idealSnrDb, where `nbiot bound` found that perfect channel knowledge meets the limit, plus 5 dB. They are fixed.
kind: npusch-ber
source: This project (one wrong bit in 1,000, the customary BER target of receiver tests)
defaults:
  antennas: 2
  signal: {channel: npusch1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
  propagation: {profile: etu, dopplerHz: 1}
  limits: {ber: 0.001}
cases:
  - id: ber/frc/a14-1-awgn
    antennas: 1
    signal: {frc: A14-1}
    propagation: {profile: awgn, dopplerHz: 0}
    snrDb: 2.3
    idealSnrDb: -2.7
  - id: ber/frc/a14-2-awgn
    antennas: 1
    signal: {frc: A14-2}
    propagation: {profile: awgn, dopplerHz: 0}
    snrDb: 2.2
    idealSnrDb: -2.8
  - id: ber/frc/a15-1-awgn
    antennas: 1
    signal: {frc: A15-1}
    propagation: {profile: awgn, dopplerHz: 0}
    snrDb: 9.7
    idealSnrDb: 4.7
  - id: ber/frc/a15-2-awgn
    antennas: 1
    signal: {frc: A15-2}
    propagation: {profile: awgn, dopplerHz: 0}
    snrDb: 9.7
    idealSnrDb: 4.7
  - id: ber/frc/a16-1-etu1
    signal: {frc: A16-1}
    snrDb: 9.8
    idealSnrDb: 4.8
  - id: ber/frc/a16-2-etu1
    signal: {frc: A16-2}
    snrDb: 10.3
    idealSnrDb: 5.3
  - id: ber/frc/a16-3-etu1
    signal: {frc: A16-3}
    snrDb: 11.8
    idealSnrDb: 6.8
  - id: ber/frc/a16-4-etu1
    signal: {frc: A16-4}
    snrDb: 14.4
    idealSnrDb: 9.4
  - id: ber/frc/a16-5-etu1
    signal: {frc: A16-5}
    snrDb: 14.6
    idealSnrDb: 9.6
  - id: ber/frc/a16-6-etu1
    optional: true
    signal: {frc: A16-6}
    snrDb: 10.9
    idealSnrDb: 5.9
  - id: ber/frc/a16-7-etu1
    optional: true
    signal: {frc: A16-7}
    snrDb: 20.2
    idealSnrDb: 15.2
