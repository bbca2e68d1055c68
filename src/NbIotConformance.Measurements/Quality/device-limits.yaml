# What TS 36.101 V19.6.0 asks of an NB-IoT device's transmitter in FDD. These are the core limits, without test tolerances.
source: TS 36.101 V19.6.0 clauses 6.5.1F, 6.5.2F and 6.6

# Table 6.5.1F-1. It is averaged over 72 / M slots.
frequencyError:
  toneSlots: 72
  rows: [{upToMhz: 1000, ppm: 0.2}, {upToMhz: 100000, ppm: 0.1}]

# 6.5.2F.1 with Table 6.5.2.1.1-1, and Annex F. Data is averaged over 240 / M slots, and DMRS over six times as many.
evm:
  percent: 17.5
  qam16Percent: 12.5
  lowestPowerDbm: -40
  toneSlots: 240
  dmrsPeriods: 6
  preambles: 64
  # F.5.F, in samples at 1.92 MHz. The other preamble formats have no window, and so no requirement.
  preambleWindows: [{prefix: 128, length: 2688, window: 110}, {prefix: 512, length: 3072, window: 494}]

# Table 6.5.2F.2-1, by output power.
carrierLeakage: [{fromDbm: 0, dbc: -25}, {fromDbm: -30, dbc: -20}, {fromDbm: -40, dbc: -10}]

# Table 6.5.2F.3-1.
inBand: {floorDb: -30, neighbourDb: -3, slopeDb: -5, absoluteDbm: -57, imageDb: -25}

# 6.6.1F: 99 % of the power. The span is this project's reading.
occupiedBandwidth: {khz: 200, share: 0.99, spanKhz: 400}

# Table 6.6.2F.3-1, with each centre counted from the carrier. A limit is waived where the adjacent power is this low.
aclr:
  waivedAtDbm: -50
  gsm: {db: 20, centreKhz: 300, widthKhz: 180, rollOff: 0}
  utra: {db: 37, centreKhz: 2600, widthKhz: 3840, rollOff: 0.22}

# Table 6.6.2F.1-1, with each offset counted from the carrier. The limit is linear in dB between them.
mask:
  filterKhz: 30
  offsetsKhz: [100, 200, 250, 400, 600, 1800]
  dbm: [26, -5, -8, -29, -35, -35]

# Table 6.2.2F-1: power class 3.
highestPowerDbm: 23
