/* Puts the detector of nprach.h behind the nbiot stream protocol, as a base station would run it.
 *
 * Blocks of int16 samples arrive without a break and go into a ring. Grants say where the occasions lie. When the last sample
 * of an occasion is in, the receiver measures the noise in the air time before it, detects, and answers under the grant's number.
 */
#include "nprach.h"
#include "protocol.h"

enum {
    NOISE_DBFS = -30,
    BLOCK_MS = 10,
    LEAD_IN_MS = 8,
    SUBFRAME = RATE_HZ / 1000, /* samples in 1 ms */
    LEAD_IN = LEAD_IN_MS * SUBFRAME,
    FRAMES = 1024,  /* the system frame number wraps here */
    RING = 1 << 17, /* samples: 546 ms, and the longest preamble takes 410 */
    LONGEST_OCCASION = RING - LEAD_IN - BLOCK_MS * SUBFRAME,
    MOST_GRANTS = 64
};

typedef struct {
    long long number, start, samples;
    resource nprach;
    const char *declined; /* why, or NULL */
} grant;

static int16_t ring[MOST_ANTENNAS][RING][2]; /* sample n of the timeline is at n % RING: I, then Q */
static int antennas;
static long long sample_count; /* the receiver's clock: how many samples of each antenna it has taken */

static grant waiting[MOST_GRANTS]; /* in the order of their start */
static int waiting_count;

static void fail(const char *why) {
    fprintf(stderr, "at sample %lld: %s\n", sample_count, why);
    exit(1);
}

static void take_grant(const char *line) {
    grant g = {.number = integer(line, "\"grant\":"), .start = integer(line, "\"startSample\":"), .samples = integer(line, "\"samples\":")};
    g.declined = read_resource(line, &g.nprach);
    if (!g.declined && g.samples > LONGEST_OCCASION)
        g.declined = "the occasion is longer than the ring of samples";
    if (g.start < sample_count || g.start < LEAD_IN)
        fail("a grant came after its start, or leaves no time to measure the noise");
    if (waiting_count == MOST_GRANTS)
        fail("too many grants are waiting");
    waiting[waiting_count++] = g;
}

/* Frame and subframe follow from the count of samples. A block that disagrees means that samples were lost. */
static void check_clock(const char *line) {
    long long ms = sample_count / SUBFRAME;
    if (integer(line, "\"firstSample\":") != sample_count || integer(line, "\"frame\":") != ms / 10 % FRAMES ||
        integer(line, "\"subframe\":") != ms % 10)
        fail("the block's time differs from the receiver's clock");
}

static void read_samples(int16_t (*target)[2], size_t count) {
    if (fread(target, sizeof *target, count, stdin) != count)
        fail("the input ended inside a block");
}

static void take_block(const char *line) {
    size_t samples = (size_t)integer(line, "\"samples\":");
    antennas = (int)integer(line, "\"antennas\":");
    if (antennas < 1 || antennas > MOST_ANTENNAS || samples != (size_t)BLOCK_MS * SUBFRAME)
        fail("the block has more than 8 antennas, or not the length that the greeting asked for");
    check_clock(line);
    size_t at = (size_t)(sample_count % RING);
    size_t before_wrap = samples < RING - at ? samples : RING - at;
    for (int a = 0; a < antennas; a++) {
        read_samples(ring[a] + at, before_wrap);
        read_samples(ring[a], samples - before_wrap);
    }
    sample_count += (long long)samples;
}

static void copy_from_ring(int antenna, long long start, int count, iq *target) {
    for (int n = 0; n < count; n++) {
        const int16_t *sample = ring[antenna][(start + n) % RING];
        target[n] = (iq){sample[0], sample[1]};
    }
}

/* A DC offset would pass for noise in single symbols, though little of it is left in a group of five. */
static void remove_mean(iq *samples, int count) {
    iq sum = {0, 0};
    for (int n = 0; n < count; n++)
        add_turned(&sum, samples[n], 0);
    for (int n = 0; n < count; n++)
        samples[n] = (iq){samples[n].re - sum.re / (float)count, samples[n].im - sum.im / (float)count};
}

/* The mean power of a band's subcarriers in the lead-in, scaled from one symbol to the five of a group. */
static double noise_before(const grant *g, int band) {
    static iq quiet[LEAD_IN];
    double total = 0;
    int count = 0;
    for (int a = 0; a < antennas; a++) {
        copy_from_ring(a, g->start - LEAD_IN, LEAD_IN, quiet);
        remove_mean(quiet, LEAD_IN);
        for (int n = 0; n + SYMBOL <= LEAD_IN; n += SYMBOL)
            for (int k = 0; k < BAND; k++, count++)
                total += power(tone(&g->nprach, quiet + n, band * BAND + k));
    }
    return SYMBOLS * total / count;
}

static void receive(const grant *g) {
    static iq received[MOST_ANTENNAS * LONGEST_OCCASION];
    occasion o = {.nprach = g->nprach, .antennas = antennas, .samples = (int)g->samples, .received = received};
    for (int a = 0; a < antennas; a++)
        copy_from_ring(a, g->start, o.samples, received + (ptrdiff_t)a * o.samples);
    for (int band = 0; band < g->nprach.subcarriers / BAND; band++)
        o.noise_before[band] = noise_before(g, band);
    detect(&o);
}

/* Every block gets one line, with the results of the grants that have ended. */
static void answer_block(void) {
    int ended = 0;
    printf("{\"results\":[");
    for (; ended < waiting_count && waiting[ended].start + waiting[ended].samples <= sample_count; ended++) {
        const grant *g = &waiting[ended];
        printf("%s{\"grant\":%lld,", ended > 0 ? "," : "", g->number);
        if (g->declined)
            printf("\"unsupported\":\"%s\"", g->declined);
        else
            receive(g);
        printf("}");
    }
    printf("]}\n");
    waiting_count -= ended;
    memmove(waiting, waiting + ended, (size_t)waiting_count * sizeof *waiting);
}

int main(void) {
    use_binary_pipes();
    fill_circle();
    printf("{\"protocol\":2,\"name\":\"example-c-stream\",\"version\":\"1.0\",\"channels\":[\"nprach\"],\"sampleRateHz\":%d,"
           "\"sampleType\":\"sc16\",\"noiseDbfs\":%d,\"leadInMs\":%d,\"stream\":true,\"blockMs\":%d}\n",
           RATE_HZ, NOISE_DBFS, LEAD_IN_MS, BLOCK_MS);
    char line[4096];
    while (fflush(stdout) == 0 && fgets(line, sizeof line, stdin)) {
        if (strstr(line, "\"grant\":")) {
            take_grant(line);
        } else {
            take_block(line);
            answer_block();
        }
    }
    return 0;
}
