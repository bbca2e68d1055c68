duplex: [fdd]
nprachFormats: ["0", "1"]
spacingKhz: [3.75, 15]
tones: [1, 12]
twoBlocks: false
qam16: false
class: home
operation: [guard-band]
