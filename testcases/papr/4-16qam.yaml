# yaml-language-server: $schema=../case-file.schema.json
# 16QAM. Its corner points lie 2.55 dB over its mean power, so no peak grows by more than that over QPSK's.
kind: papr
source: This project, the NumPy model's figure for QPSK, up to that plus the 2.55 dB of 16QAM's corner points
defaults:
  signal: {channel: npusch1, firstTone: random, resourceUnits: 1, repetitions: 1, cellId: random, rnti: random}
  symbols: data
  limits: {percentile: 99.9}
cases:
  - id: papr/unshaped/3-tones-16qam
    signal: {spacingKhz: 15, tones: 3, modulation: 16qam, tbs: 280}
    limits: {paprDb: 6.31, minPaprDb: 3.76}
  - id: papr/unshaped/6-tones-16qam
    signal: {spacingKhz: 15, tones: 6, modulation: 16qam, tbs: 280}
    limits: {paprDb: 7.99, minPaprDb: 5.44}
  - id: papr/unshaped/12-tones-16qam
    signal: {spacingKhz: 15, tones: 12, modulation: 16qam, tbs: 280}
    limits: {paprDb: 8.27, minPaprDb: 5.72}
  - id: papr/rc/3-tones-16qam
    signal: {spacingKhz: 15, tones: 3, modulation: 16qam, tbs: 280}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 6.35, minPaprDb: 3.8}
  - id: papr/rc/6-tones-16qam
    signal: {spacingKhz: 15, tones: 6, modulation: 16qam, tbs: 280}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 7.85, minPaprDb: 5.3}
  - id: papr/rc/12-tones-16qam
    signal: {spacingKhz: 15, tones: 12, modulation: 16qam, tbs: 280}
    shaping: {filter: rc, rollOff: 0.2}
    limits: {paprDb: 7.45, minPaprDb: 4.9}
  - id: papr/rrc/3-tones-16qam
    signal: {spacingKhz: 15, tones: 3, modulation: 16qam, tbs: 280}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 6.35, minPaprDb: 3.8}
  - id: papr/rrc/6-tones-16qam
    signal: {spacingKhz: 15, tones: 6, modulation: 16qam, tbs: 280}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 7.25, minPaprDb: 4.7}
  - id: papr/rrc/12-tones-16qam
    signal: {spacingKhz: 15, tones: 12, modulation: 16qam, tbs: 280}
    shaping: {filter: rrc, rollOff: 0.2}
    limits: {paprDb: 6.95, minPaprDb: 4.4}
