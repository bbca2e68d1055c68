/* An NPRACH detector for FDD formats 0 and 1 (TS 36.211 10.1.6), behind the nbiot receiver protocol.
 *
 * A preamble is a tone that hops from one symbol group to the next. A frequency offset turns its phase from group to
 * group, and a delay turns it from subcarrier to subcarrier. For each preamble, detect() finds the one and then the other.
 */
#include <complex.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

enum {
    RATE_HZ = 240000,
    SYMBOL = RATE_HZ / 3750, /* samples in one symbol */
    SYMBOLS = 5,             /* symbols in one group, after its prefix */
    BAND = 12,               /* subcarriers within which a preamble hops */
    DELAYS = 256,            /* delays tried across one symbol */
    MOST_GROUPS = 4 * 64,    /* more repetitions than 64 have a gap */
    MOST_ANTENNAS = 8,
    CIRCLE = 512 /* steps of the phasor table; every angle used is a whole number of them */
};

static const double FALSE_ALARM = 1e-4; /* a tenth of the limit of TS 36.104 8.5.3 */
static const double SYMBOL_US = 1e6 / 3750;
static const double EARLIEST_US = -3.646; /* delays one symbol apart look alike; this is where the range starts */

typedef struct {
    int antennas, samples, prefix, groups, cell_id, subcarrier_offset, subcarriers;
    const float complex *iq; /* all of one antenna, then the next */
} request;

static float complex circle[CIRCLE];                          /* exp(-j 2 pi i / CIRCLE) */
static float complex tones[MOST_ANTENNAS][MOST_GROUPS][BAND]; /* one band of the request in hand */

static float complex phasor(int steps) { return circle[(unsigned)steps % CIRCLE]; }

static double power(float complex z) { return crealf(z) * crealf(z) + cimagf(z) * cimagf(z); }

/* The next bit of the Gold sequence of TS 36.211 7.2. */
static int gold_bit(uint32_t x[2]) {
    int bit = (int)((x[0] ^ x[1]) & 1);
    x[0] = x[0] >> 1 | ((x[0] ^ x[0] >> 3) & 1) << 30;
    x[1] = x[1] >> 1 | ((x[1] ^ x[1] >> 1 ^ x[1] >> 2 ^ x[1] >> 3) & 1) << 30;
    return bit;
}

/* The subcarrier of each group, for each preamble of a band (TS 36.211 10.1.6.1). */
static void fill_hops(const request *r, int hops[BAND][MOST_GROUPS]) {
    uint32_t x[2] = {1, (uint32_t)r->cell_id};
    for (int n = 0; n < 1600; n++)
        gold_bit(x);
    for (int g = 0, f = 0; g < r->groups; g += 4) {
        int bits = 0;
        for (int n = 0; n < 10; n++)
            bits |= gold_bit(x) << n;
        f = (f + (bits >> 1) % (BAND - 1) + 1) % BAND;
        for (int first = 0; first < BAND; first++) {
            int *hop = &hops[first][g];
            hop[0] = g == 0 ? first : (first + f) % BAND;
            hop[1] = hop[0] ^ 1;
            hop[2] = (hop[1] + BAND / 2) % BAND;
            hop[3] = hop[2] ^ 1;
        }
    }
}

/* Measures the band's subcarriers in every group, and returns their mean power: the noise, or more. */
static double fill_tones(const request *r, int band_start) {
    int lowest = r->subcarrier_offset + band_start - 24; /* subcarrier k lies at (k + 1/2) x 3750 Hz */
    double total = 0;
    for (int a = 0; a < r->antennas; a++)
        for (int g = 0; g < r->groups; g++) {
            /* The half subcarrier makes every second symbol the negative of the first. */
            const float complex *group = r->iq + (ptrdiff_t)a * r->samples + (ptrdiff_t)g * (r->prefix + SYMBOLS * SYMBOL) + r->prefix;
            float complex symbol[SYMBOL] = {0};
            for (int n = 0; n < SYMBOLS * SYMBOL; n++)
                symbol[n % SYMBOL] += n / SYMBOL % 2 ? -group[n] : group[n];
            for (int k = 0; k < BAND; k++) {
                float complex sum = 0;
                for (int n = 0; n < SYMBOL; n++)
                    sum += symbol[n] * phasor((2 * (lowest + k) + 1) * n * (CIRCLE / 2 / SYMBOL));
                tones[a][g][k] = sum;
                total += power(sum);
            }
        }
    return total / (r->antennas * r->groups * BAND);
}

/* Sums a preamble's groups by subcarrier, at the frequency offset that gives the sums most energy. */
static void sum_at_best_frequency(const request *r, const int *hop, float complex best[MOST_ANTENNAS][BAND]) {
    double most = -1;
    for (int steps = 0; steps < CIRCLE; steps += CIRCLE / 2 / r->groups) {
        float complex sums[MOST_ANTENNAS][BAND] = {{0}};
        double energy = 0;
        for (int a = 0; a < r->antennas; a++) {
            for (int g = 0; g < r->groups; g++)
                sums[a][hop[g]] += tones[a][g][hop[g]] * phasor(steps * g);
            for (int k = 0; k < BAND; k++)
                energy += power(sums[a][k]);
        }
        if (energy > most) {
            most = energy;
            memcpy(best, sums, sizeof sums);
        }
    }
}

/* Finds the delay at which the subcarriers add in phase, and returns the power of that sum. */
static double best_delay(const request *r, float complex sums[MOST_ANTENNAS][BAND], double *toa_us) {
    double most = -1;
    for (int d = 0; d < DELAYS; d++) {
        double peak = 0;
        for (int a = 0; a < r->antennas; a++) {
            float complex sum = 0;
            for (int k = 0; k < BAND; k++)
                sum += sums[a][k] * phasor(-k * d * (CIRCLE / DELAYS));
            peak += power(sum);
        }
        if (peak > most) {
            most = peak;
            *toa_us = fmod(d * SYMBOL_US / DELAYS - EARLIEST_US, SYMBOL_US) + EARLIEST_US;
        }
    }
    return most;
}

/* In noise a peak follows a gamma law. The threshold shares the false alarms among all preambles, frequencies and delays. */
static double threshold(const request *r) {
    double guesses = r->subcarriers * 2.0 * r->groups * 2 * BAND;
    double level = log(guesses / FALSE_ALARM);
    for (int round = 0; round < 10; round++) {
        double series = 0;
        for (int i = 0; i < r->antennas; i++)
            series += pow(level, i) / tgamma(i + 1);
        level = log(series * guesses / FALSE_ALARM);
    }
    return level;
}

static void detect(const request *r) {
    int hops[BAND][MOST_GROUPS] = {{0}};
    const char *separator = "";
    fill_hops(r, hops);
    printf("{\"detections\":[");
    for (int band_start = 0; band_start < r->subcarriers; band_start += BAND) {
        double limit = threshold(r) * r->groups * fill_tones(r, band_start);
        for (int first = 0; first < BAND; first++) {
            float complex sums[MOST_ANTENNAS][BAND] = {{0}};
            double toa_us = 0;
            sum_at_best_frequency(r, hops[first], sums);
            if (best_delay(r, sums, &toa_us) > limit) {
                printf("%s{\"preamble\":%d,\"toaUs\":%.3f}", separator, band_start + first, toa_us);
                separator = ",";
            }
        }
    }
    printf("]}\n");
}

/* The harness writes JSON without spaces and no key twice, so a search for "key": is parser enough. */
static int integer(const char *line, const char *key) {
    const char *found = strstr(line, key);
    return found ? (int)strtol(found + strlen(key), NULL, 10) : 0;
}

static void answer(const char *line, request *r) {
    int format0 = strstr(line, "\"format\":\"0\"") != NULL;
    int format1 = strstr(line, "\"format\":\"1\"") != NULL;
    r->prefix = format0 ? SYMBOL / 4 : SYMBOL;
    r->groups = 4 * integer(line, "\"repetitions\":");
    r->cell_id = integer(line, "\"cellId\":");
    r->subcarrier_offset = integer(line, "\"subcarrierOffset\":");
    r->subcarriers = integer(line, "\"subcarriers\":");
    if (strstr(line, "\"duplex\":\"fdd\"") && (format0 || format1) && r->groups > 0 && r->groups <= MOST_GROUPS && r->antennas <= MOST_ANTENNAS)
        detect(r);
    else
        printf("{\"unsupported\":\"FDD formats 0 and 1 only, with up to 64 repetitions\"}\n");
}

int main(void) {
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
#endif
    for (int i = 0; i < CIRCLE; i++)
        circle[i] = (float complex)cexp(-2 * I * acos(-1) * i / CIRCLE);

    printf("{\"protocol\":1,\"name\":\"example-c\",\"version\":\"1.0\",\"channels\":[\"nprach\"],\"sampleRateHz\":%d}\n", RATE_HZ);
    char line[4096];
    while (fflush(stdout) == 0 && fgets(line, sizeof line, stdin)) {
        request r = {.antennas = integer(line, "\"antennas\":"), .samples = integer(line, "\"samples\":")};
        size_t count = (size_t)r.antennas * (size_t)r.samples;
        float complex *iq = malloc(count * sizeof *iq);
        if (!iq || fread(iq, sizeof *iq, count, stdin) != count) {
            fprintf(stderr, "cannot read %zu samples\n", count);
            free(iq);
            return 1;
        }
        r.iq = iq;
        answer(line, &r);
        free(iq);
    }
    return 0;
}
