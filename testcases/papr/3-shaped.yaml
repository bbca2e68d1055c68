# yaml-language-server: $schema=../case-file.schema.json
# Raised-cosine and root-raised-cosine shaping, which the standard does not have.
kind: papr
source: This project, from an independent NumPy model of the data symbols, within 0.5 dB
defaults:
  signal: {channel: npusch1, firstTone: random, resourceUnits: 1, repetitions: 1, cellId: random, rnti: random}
  shaping: {rollOff: 0.2}
  symbols: data
  limits: {percentile: 99.9}
cases:
  - id: papr/rc/1-tone-15khz-bpsk
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rc}
    limits: {paprDb: 3.7, minPaprDb: 2.7}
  - id: papr/rc/1-tone-3.75khz-bpsk
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rc}
    limits: {paprDb: 3.7, minPaprDb: 2.7}
  - id: papr/rc/1-tone-15khz-qpsk
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rc}
    limits: {paprDb: 5.3, minPaprDb: 4.3}
  - id: papr/rc/1-tone-3.75khz-qpsk
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rc}
    limits: {paprDb: 5.3, minPaprDb: 4.3}
  - id: papr/rc/3-tones-qpsk
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    shaping: {filter: rc}
    limits: {paprDb: 4.3, minPaprDb: 3.3}
  - id: papr/rc/6-tones-qpsk
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    shaping: {filter: rc}
    limits: {paprDb: 5.8, minPaprDb: 4.8}
  - id: papr/rc/12-tones-qpsk
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    shaping: {filter: rc}
    limits: {paprDb: 5.4, minPaprDb: 4.4}
  - id: papr/rrc/1-tone-15khz-bpsk
    signal: {spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rrc}
    limits: {paprDb: 3, minPaprDb: 2}
  - id: papr/rrc/1-tone-3.75khz-bpsk
    signal: {spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16}
    shaping: {filter: rrc}
    limits: {paprDb: 3, minPaprDb: 2}
  - id: papr/rrc/1-tone-15khz-qpsk
    signal: {spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc}
    limits: {paprDb: 4.7, minPaprDb: 3.7}
  - id: papr/rrc/1-tone-3.75khz-qpsk
    signal: {spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc}
    limits: {paprDb: 4.7, minPaprDb: 3.7}
  - id: papr/rrc/3-tones-qpsk
    signal: {spacingKhz: 15, tones: 3, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc}
    limits: {paprDb: 4.3, minPaprDb: 3.3}
  - id: papr/rrc/6-tones-qpsk
    signal: {spacingKhz: 15, tones: 6, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc}
    limits: {paprDb: 5.2, minPaprDb: 4.2}
  - id: papr/rrc/12-tones-qpsk
    signal: {spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56}
    shaping: {filter: rrc}
    limits: {paprDb: 4.9, minPaprDb: 3.9}
