# yaml-language-server: $schema=../../case-file.schema.json
# The waveforms of Tables 5 and 6 by the percentile of their data symbols' samples. The paper's own quantity is in 4-papr-block-peaks.yaml.
kind: papr
source: This project, from an independent NumPy model, within 0.5 dB, for the waveforms of paper doi:10.1155/2018/2570165
defaults:
  signal: {channel: npusch1, firstTone: random, resourceUnits: 1, repetitions: 1, cellId: random, rnti: random}
  symbols: data
  limits: {percentile: 99.9}
cases:
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-bpsk-unshaped
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    limits: {paprDb: 0.5}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-bpsk-rc
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 3.7, minPaprDb: 2.7}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-bpsk-rrc
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 3, minPaprDb: 2}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-bpsk-unshaped
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    limits: {paprDb: 0.5}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-bpsk-rc
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 3.7, minPaprDb: 2.7}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-bpsk-rrc
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 3, minPaprDb: 2}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    limits: {paprDb: 0.5}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-qpsk-rc
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 5.3, minPaprDb: 4.3}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-15khz-qpsk-rrc
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.7, minPaprDb: 3.7}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-qpsk-unshaped
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    limits: {paprDb: 0.5}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-qpsk-rc
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 5.3, minPaprDb: 4.3}
  - id: papers/uplink-estimation-and-papr/papr-1-tone-3.75khz-qpsk-rrc
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.7, minPaprDb: 3.7}
  - id: papers/uplink-estimation-and-papr/papr-3-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    limits: {paprDb: 4.26, minPaprDb: 3.26}
  - id: papers/uplink-estimation-and-papr/papr-3-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 4.3, minPaprDb: 3.3}
  - id: papers/uplink-estimation-and-papr/papr-3-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.3, minPaprDb: 3.3}
  - id: papers/uplink-estimation-and-papr/papr-6-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    limits: {paprDb: 5.94, minPaprDb: 4.94}
  - id: papers/uplink-estimation-and-papr/papr-6-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 5.8, minPaprDb: 4.8}
  - id: papers/uplink-estimation-and-papr/papr-6-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 5.2, minPaprDb: 4.2}
  - id: papers/uplink-estimation-and-papr/papr-12-tones-qpsk-unshaped
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    limits: {paprDb: 6.22, minPaprDb: 5.22}
  - id: papers/uplink-estimation-and-papr/papr-12-tones-qpsk-rc
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 5.4, minPaprDb: 4.4}
  - id: papers/uplink-estimation-and-papr/papr-12-tones-qpsk-rrc
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 4.9, minPaprDb: 3.9}
