# yaml-language-server: $schema=../case-file.schema.json
# The 40 ms gaps in a long burst. At the SNR of the standard's rows, what comes before the first gap is enough, so those pass a receiver that knows
# no gap. Here that part is too weak. So these cases also ask for sensitivity, to within 4 or 5 dB of `reference`, and `nbiot bringup` tells
# the two causes apart. NPRACH format 0 and NPUSCH format 2 have no case: what follows their first gap is worth only 3 to 4 dB, which would leave
# a sound receiver 2 dB. The bring-up tests their gaps at the receiver's own sensitivity.
source: This project's own limit
defaults:
  antennas: 1
  signal: {cellId: 145}
cases:
  # The first 256 ms hold 768 data symbols at 3.75 kHz and 3,072 at 15 kHz. For 1,024 bits, QPSK's capacity then needs 2.3 dB and -5.9 dB.
  # The whole burst leaves `reference` about 5 dB.
  - id: robustness/npusch1/gaps-3.75khz
    kind: npusch-throughput
    signal: {channel: npusch1, spacingKhz: 3.75, tones: 1, firstTone: 20, modulation: qpsk, tbs: 1000, resourceUnits: 10, repetitions: 4, rnti: 4660}
    snrDb: 1.0
    limits: {throughput: 0.7}
  - id: robustness/npusch1/gaps-15khz
    kind: npusch-throughput
    signal: {channel: npusch1, spacingKhz: 15, tones: 1, firstTone: 5, modulation: qpsk, tbs: 1000, resourceUnits: 10, repetitions: 16, rnti: 4660}
    snrDb: -6.2
    limits: {throughput: 0.7}

  # A preamble of format 2 has a gap after every 16 repetitions. With those alone, `reference` needs -9.5 dB, and with all 64 -15.3 dB.
  - id: robustness/nprach/gaps-f2
    kind: nprach-detection
    signal: {channel: nprach, format: "2", repetitions: 64}
    snrDb: -11.0
    limits: {detection: 0.9, timingErrorUs: 3.646}
