# yaml-language-server: $schema=../case-file.schema.json
# Five ways to fill 512 ms, on one antenna in the typical-urban channel.
# Each SNR is idealSnrDb, where `nbiot bound` found that perfect channel knowledge meets the limit, plus 5 dB. They are fixed.
kind: npusch-ber
source: Paper doi:10.1155/2018/2570165, section 4.2 (limit and configurations); this project (SNR)
defaults:
  antennas: 1
  signal: {channel: npusch1, cellId: 0, rnti: 1, firstTone: 0}
  propagation: {profile: tu, dopplerHz: 1}
  limits: {ber: 0.1}
cases:
  - id: ber/512ms/1-tone-15khz-bpsk
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16, resourceUnits: 1, repetitions: 64}
    snrDb: -14.6
    idealSnrDb: -19.6
  - id: ber/512ms/1-tone-3.75khz-bpsk
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16, resourceUnits: 1, repetitions: 16}
    snrDb: -8.8
    idealSnrDb: -13.8
  - id: ber/512ms/1-tone-15khz-qpsk
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56, resourceUnits: 1, repetitions: 64}
    snrDb: -11.5
    idealSnrDb: -16.5
  - id: ber/512ms/1-tone-3.75khz-qpsk
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56, resourceUnits: 1, repetitions: 16}
    snrDb: -5.7
    idealSnrDb: -10.7
  - id: ber/512ms/12-tones-qpsk
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 552, resourceUnits: 8, repetitions: 64}
    snrDb: -14.4
    idealSnrDb: -19.4
