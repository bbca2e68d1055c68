# yaml-language-server: $schema=../case-file.schema.json
# One tone of the standard's waveform has a constant envelope.
kind: papr
source: This project, from theory (a constant envelope is 0 dB)
defaults:
  signal: {repetitions: 1, cellId: random}
  limits: {paprDb: 0.1, percentile: 99.9}
cases:
  - id: papr/unshaped/1-tone-15khz-bpsk
    signal: {channel: npusch1, spacingKhz: 15, tones: 1, modulation: bpsk, tbs: 16, resourceUnits: 1, firstTone: random, rnti: random}
  - id: papr/unshaped/1-tone-3.75khz-bpsk
    signal: {channel: npusch1, spacingKhz: 3.75, tones: 1, modulation: bpsk, tbs: 16, resourceUnits: 1, firstTone: random, rnti: random}
  - id: papr/unshaped/1-tone-15khz-qpsk
    signal: {channel: npusch1, spacingKhz: 15, tones: 1, modulation: qpsk, tbs: 56, resourceUnits: 1, firstTone: random, rnti: random}
  - id: papr/unshaped/1-tone-3.75khz-qpsk
    signal: {channel: npusch1, spacingKhz: 3.75, tones: 1, modulation: qpsk, tbs: 56, resourceUnits: 1, firstTone: random, rnti: random}
  - id: papr/unshaped/npusch2-15khz
    signal: {channel: npusch2, spacingKhz: 15, firstTone: random, rnti: random}
  - id: papr/unshaped/npusch2-3.75khz
    signal: {channel: npusch2, spacingKhz: 3.75, firstTone: random, rnti: random}
  - id: papr/unshaped/nprach-f0
    signal: {channel: nprach, format: "0"}
  - id: papr/unshaped/nprach-f1
    signal: {channel: nprach, format: "1"}
  - id: papr/unshaped/nprach-f2
    signal: {channel: nprach, format: "2"}
