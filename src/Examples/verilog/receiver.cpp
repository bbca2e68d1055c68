// Puts ack_detector.v behind the nbiot receiver protocol. This file plays the firmware and the converter:
// it loads the block's table from the grant, clocks the samples in, and reports what the block decided.
#include "Vack_detector.h"

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

namespace {

constexpr int SLOTS = 4, SLOTS_PER_FRAME = 20, SYMBOLS_PER_SLOT = 7;
constexpr int TURN = 256; // the block's unit of phase

struct Sample {
    std::int16_t i, q;
};

// The Gold sequence of TS 36.211 7.2.
class Gold {
  public:
    explicit Gold(int seed) : x2(static_cast<std::uint32_t>(seed)) {
        for (int n = 0; n < 1600; n++)
            bit();
    }

    int bit() {
        int value = static_cast<int>((x1 ^ x2) & 1);
        x1 = x1 >> 1 | ((x1 ^ x1 >> 3) & 1) << 30;
        x2 = x2 >> 1 | ((x2 ^ x2 >> 1 ^ x2 >> 2 ^ x2 >> 3) & 1) << 30;
        return value;
    }

  private:
    std::uint32_t x1 = 1, x2;
};

// The harness writes JSON without spaces and no key twice, so a search for "key": is parser enough.
int integer(const char *line, const char *key) {
    const char *found = std::strstr(line, key);
    return found ? static_cast<int>(std::strtol(found + std::strlen(key), nullptr, 10)) : 0;
}

// Which of the three overlays the pilots of each slot of a frame have (TS 36.211 10.1.4.1.1).
std::vector<int> overlays(int cell) {
    std::vector<int> of_slot;
    Gold gold(cell);
    for (int slot = 0; slot < SLOTS_PER_FRAME; slot++) {
        int byte = 0;
        for (int n = 0; n < 8; n++)
            byte |= gold.bit() << n;
        of_slot.push_back(byte % 3);
    }
    return of_slot;
}

// Table 10.1.4.1.1-1 is the Walsh matrix of order 16. This is 1 where it has -1.
int walsh(int row, int column) {
    int both = row & column;
    return (both ^ both >> 1 ^ both >> 2 ^ both >> 3) & 1;
}

// The phase of each symbol of an ACK: scrambled ones (10.1.3.1), pilots (10.1.4.1.1), and the quarter turn of pi/2-BPSK (10.1.5).
std::vector<int> ack_phases(const char *line) {
    int cell = integer(line, "\"cellId\":"), rnti = integer(line, "\"rnti\":");
    int frame = integer(line, "\"frame\":"), first_slot = integer(line, "\"slot\":");
    std::vector<int> overlay = overlays(cell), phases;
    Gold pilots(35), scrambler((rnti << 14) + (frame % 2 << 13) + (first_slot / 2 << 9) + cell);
    for (int n = 0; n < SLOTS; n++) {
        int slot = (first_slot + n) % SLOTS_PER_FRAME;
        int pilot_phase = (pilots.bit() ^ walsh(cell % 16, n)) * TURN / 2;
        for (int symbol = 0; symbol < SYMBOLS_PER_SLOT; symbol++) {
            bool is_pilot = symbol >= 2 && symbol <= 4;
            int phase = is_pilot ? pilot_phase + overlay.at(slot) * (symbol - 2) * TURN / 3 : (1 ^ scrambler.bit()) * TURN / 2;
            int rotation = (n * SYMBOLS_PER_SLOT + symbol) % 2 * TURN / 4;
            phases.push_back((phase + rotation) % TURN);
        }
    }
    return phases;
}

// The block adds the whole burst in phase, which a device's frequency offset would spoil over more than one repetition.
bool is_supported(const char *line) {
    if (std::strstr(line, "\"nprachResources\":") != nullptr) {
        return false;
    }
    return integer(line, "\"spacingKhz\":") == 15 && integer(line, "\"repetitions\":") == 1 && integer(line, "\"antennas\":") == 2;
}

void tick(Vack_detector &block) {
    block.clk = 0;
    block.eval();
    block.clk = 1;
    block.eval();
}

void load(Vack_detector &block, const char *line) {
    std::vector<int> phases = ack_phases(line);
    block.write = 1;
    for (std::size_t symbol = 0; symbol < phases.size(); symbol++) {
        block.write_symbol = static_cast<CData>(symbol);
        block.write_phase = static_cast<CData>(phases[symbol]);
        tick(block);
    }
    block.write = 0;
    block.tone = static_cast<CData>(integer(line, "\"firstTone\":"));
    block.start = 1;
    tick(block);
    block.start = 0;
}

// The protocol sends all of one antenna before the next, and the block takes a sample of each at every clock.
void feed(Vack_detector &block, const std::vector<Sample> &samples) {
    std::size_t count = samples.size() / 2;
    block.valid = 1;
    for (std::size_t n = 0; n < count; n++) {
        block.i0 = static_cast<SData>(samples[n].i);
        block.q0 = static_cast<SData>(samples[n].q);
        block.i1 = static_cast<SData>(samples[count + n].i);
        block.q1 = static_cast<SData>(samples[count + n].q);
        tick(block);
    }
    block.valid = 0;
    tick(block); // the block decides two clocks after the burst's last sample
    tick(block);
}

} // namespace

int main() {
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
#endif
    Vack_detector block;
    block.reset = 1;
    tick(block);
    block.reset = 0;

    std::puts(R"({"protocol":2,"name":"example-verilog","version":"1.0","channels":["npusch2"],)"
              R"("sampleRateHz":1920000,"sampleType":"sc16","noiseDbfs":-30})");
    char line[4096];
    std::vector<Sample> samples;
    while (std::fflush(stdout) == 0 && std::fgets(line, sizeof line, stdin)) {
        samples.resize(static_cast<std::size_t>(integer(line, "\"antennas\":")) * integer(line, "\"samples\":"));
        if (std::fread(samples.data(), sizeof(Sample), samples.size(), stdin) != samples.size()) {
            std::fputs("the input ended inside a request\n", stderr);
            return 1;
        }
        if (!is_supported(line)) {
            std::puts(R"({"unsupported":"one repetition at 15 kHz only, on two antennas, and not postponed"})");
            continue;
        }
        load(block, line);
        feed(block, samples);
        if (!block.done) {
            std::fputs("the samples ended before the block had decided\n", stderr);
            return 1;
        }
        std::printf("{\"harqAck\":\"%s\"}\n", block.ack ? "ack" : block.nack ? "nack" : "dtx");
    }
    block.final();
    return 0;
}
