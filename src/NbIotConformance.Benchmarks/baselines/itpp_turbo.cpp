// The speed baseline for the turbo decoder: IT++ on the LTE turbo code, rate 1/3, scaled max-log, 6 iterations, BPSK in AWGN.
// Build: g++ -O2 itpp_turbo.cpp -litpp -o itpp_turbo
// Run:   itpp_turbo K EBN0_DB [BLOCKS]
// It prints one line of JSON. The time is the CPU time of decoding alone.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <itpp/itcomm.h>

namespace {

constexpr int kIterations = 6;
constexpr int kConstraintLength = 4;
constexpr int kTailBits = 12;
constexpr double kExtrinsicScale = 0.75;

bool read_number(const char *text, double lowest, double highest, double &value) {
  char *end = nullptr;
  value = std::strtod(text, &end);
  return end != text && *end == '\0' && value >= lowest && value <= highest;
}

// TS 36.212 Table 5.1.3-3: the step between sizes doubles at 512, 1024 and 2048.
bool is_block_size(double bits) { return std::fmod(bits, bits <= 512 ? 8 : bits <= 1024 ? 16 : bits <= 2048 ? 32 : 64) == 0; }

void measure(int bits, double ebn0_db, int blocks) {
  const itpp::ivec generators = "11 13"; // Octal 13 (feedback) and 15.
  itpp::Turbo_Codec codec;
  codec.set_parameters(generators, generators, kConstraintLength, itpp::lte_turbo_interleaver_sequence(bits), kIterations, "LOGMAX", kExtrinsicScale,
                       false);
  const double noise_density = (3.0 * bits + kTailBits) / bits / itpp::inv_dB(ebn0_db);
  codec.set_awgn_channel_parameters(1, noise_density);
  itpp::AWGN_Channel channel(noise_density / 2);
  const itpp::BPSK bpsk;
  itpp::RNG_reset(1);

  std::clock_t ticks = 0;
  int errors = 0;
  itpp::bvec coded;
  itpp::bvec decoded;
  for (int block = 0; block < blocks; block++) {
    const itpp::bvec sent = itpp::randb(bits);
    codec.encode(sent, coded);
    const itpp::vec received = channel(bpsk.modulate_bits(coded));
    const std::clock_t start = std::clock();
    codec.decode(received, decoded);
    ticks += std::clock() - start;
    errors += decoded != sent ? 1 : 0;
  }
  std::printf("{\"k\":%d,\"ebN0Db\":%g,\"blocks\":%d,\"microsecondsPerBlock\":%.2f,\"blockErrorRate\":%.5f}\n", bits, ebn0_db, blocks,
              1e6 * static_cast<double>(ticks) / CLOCKS_PER_SEC / blocks, static_cast<double>(errors) / blocks);
}

} // namespace

int main(int argc, char **argv) {
  double bits = 0;
  double ebn0_db = 0;
  double blocks = 1000;
  if (argc < 3 || argc > 4 || !read_number(argv[1], 40, 6144, bits) || !is_block_size(bits) || !read_number(argv[2], -50, 50, ebn0_db) ||
      (argc == 4 && !read_number(argv[3], 1, 1e9, blocks))) {
    std::fputs("Usage: itpp_turbo K EBN0_DB [BLOCKS], where K is an LTE turbo block size from 40 to 6144.\n", stderr);
    return 2;
  }
  measure(static_cast<int>(bits), ebn0_db, static_cast<int>(blocks));
  return 0;
}
