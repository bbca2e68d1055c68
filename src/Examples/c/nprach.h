/* An NPRACH detector for FDD formats 0 and 1 (TS 36.211 10.1.6).
 *
 * A preamble is a tone that hops from one symbol group to the next. A frequency offset turns its phase from group to
 * group, and a delay turns it from subcarrier to subcarrier. For each preamble, detect() finds both.
 */
#ifndef NPRACH_H
#define NPRACH_H

#include "protocol.h"
#include <math.h>
#include <stddef.h>
#include <stdint.h>

enum {
    RATE_HZ = 240000,
    SYMBOL = RATE_HZ / 3750, /* samples in one symbol */
    SYMBOLS = 5,             /* symbols in one group, after its prefix */
    BAND = 12,               /* subcarriers within which a preamble hops */
    MOST_BANDS = 4,
    DELAYS = 256,          /* delays tried across one symbol */
    MOST_GROUPS = 4 * 64,  /* more repetitions than 64 have a gap */
    LONG_PREAMBLE = 4 * 8, /* groups */
    MOST_ANTENNAS = 8,
    CIRCLE = 512 /* steps of the phasor table; every angle used is a whole number of them */
};

static const double FALSE_ALARM = 1e-4; /* a tenth of the limit of TS 36.104 8.5.3 */
static const double SYMBOL_US = 1e6 / 3750;
static const double EARLIEST_US = -3.646;  /* delays one symbol apart look alike; this is where the range starts */
static const double NEARLY = 0.9;          /* of the highest energy; in some cells two frequencies have the same */
static const double CLEARLY_LOUDER = 1.15; /* about three standard errors of the noise measured over 8 ms */

/* Microsoft's compiler has no complex type. */
typedef struct {
    float re, im;
} iq;

typedef struct {
    int prefix, groups, cell_id, subcarrier_offset, subcarriers;
} resource;

typedef struct {
    resource nprach;
    int antennas, samples;
    const iq *received;              /* from the nominal start; all of one antenna, then the next */
    double noise_before[MOST_BANDS]; /* the noise in a tone of each band, if it was measured before the occasion, or 0 */
} occasion;

static iq circle[CIRCLE];                          /* exp(-j 2 pi i / CIRCLE) */
static iq tones[MOST_ANTENNAS][MOST_GROUPS][BAND]; /* one band of the occasion in hand */

static void fill_circle(void) {
    for (int i = 0; i < CIRCLE; i++) {
        double angle = -2 * acos(-1) * i / CIRCLE;
        circle[i] = (iq){(float)cos(angle), (float)sin(angle)};
    }
}

/* Adds z exp(-j 2 pi steps / CIRCLE) to a sum. */
static void add_turned(iq *sum, iq z, int steps) {
    iq phasor = circle[(unsigned)steps % CIRCLE];
    sum->re += z.re * phasor.re - z.im * phasor.im;
    sum->im += z.re * phasor.im + z.im * phasor.re;
}

static double power(iq z) { return z.re * z.re + z.im * z.im; }

/* Reads the signal keys of a line. Returns why detect() cannot take that signal, or NULL if it can. */
static const char *read_resource(const char *line, resource *nprach) {
    int format0 = strstr(line, "\"format\":\"0\"") != NULL;
    int format1 = strstr(line, "\"format\":\"1\"") != NULL;
    int repetitions = (int)integer(line, "\"repetitions\":");
    int segment = (int)integer(line, "\"segmentRepetitions\":");
    nprach->prefix = format0 ? SYMBOL / 4 : SYMBOL;
    nprach->groups = 4 * repetitions;
    nprach->cell_id = (int)integer(line, "\"cellId\":");
    nprach->subcarrier_offset = (int)integer(line, "\"subcarrierOffset\":");
    nprach->subcarriers = (int)integer(line, "\"subcarriers\":");
    if (!strstr(line, "\"duplex\":\"fdd\"") || !(format0 || format1) || repetitions < 1 || nprach->groups > MOST_GROUPS)
        return "FDD formats 0 and 1 only, with up to 64 repetitions";
    if (segment > 0 && segment < repetitions)
        return "one satellite segment only, since each starts at a new phase";
    return NULL;
}

/* The next bit of the Gold sequence of TS 36.211 7.2. */
static int gold_bit(uint32_t x[2]) {
    int bit = (int)((x[0] ^ x[1]) & 1);
    x[0] = x[0] >> 1 | ((x[0] ^ x[0] >> 3) & 1) << 30;
    x[1] = x[1] >> 1 | ((x[1] ^ x[1] >> 1 ^ x[1] >> 2 ^ x[1] >> 3) & 1) << 30;
    return bit;
}

/* The subcarrier of each group, for each preamble of a band (TS 36.211 10.1.6.1). */
static void fill_hops(const resource *nprach, int hops[BAND][MOST_GROUPS]) {
    uint32_t x[2] = {1, (uint32_t)nprach->cell_id};
    for (int n = 0; n < 1600; n++)
        gold_bit(x);
    for (int g = 0, f = 0; g < nprach->groups; g += 4) {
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

/* What one symbol holds on a subcarrier of the resource. Subcarrier k of the carrier's 48 lies at (k - 24 + 1/2) x 3750 Hz. */
static iq tone(const resource *nprach, const iq symbol[SYMBOL], int subcarrier) {
    int half_subcarriers = 2 * (nprach->subcarrier_offset + subcarrier - 24) + 1;
    iq sum = {0, 0};
    for (int n = 0; n < SYMBOL; n++)
        add_turned(&sum, symbol[n], half_subcarriers * n * (CIRCLE / 2 / SYMBOL));
    return sum;
}

/* Measures the band's subcarriers in every group, and returns their mean power: the noise, or more. */
static double fill_tones(const occasion *o, int band) {
    const resource *nprach = &o->nprach;
    double total = 0;
    for (int a = 0; a < o->antennas; a++)
        for (int g = 0; g < nprach->groups; g++) {
            /* The half subcarrier makes every second symbol the negative of the first. */
            const iq *group = o->received + (ptrdiff_t)a * o->samples + (ptrdiff_t)g * (nprach->prefix + SYMBOLS * SYMBOL) + nprach->prefix;
            iq symbol[SYMBOL] = {{0, 0}};
            for (int s = 0; s < SYMBOLS; s++)
                for (int n = 0; n < SYMBOL; n++)
                    add_turned(&symbol[n], group[s * SYMBOL + n], s * CIRCLE / 2);
            for (int k = 0; k < BAND; k++) {
                tones[a][g][k] = tone(nprach, symbol, band * BAND + k);
                total += power(tones[a][g][k]);
            }
        }
    return total / (o->antennas * nprach->groups * BAND);
}

/* Sums a preamble's groups by subcarrier, taking out a frequency offset of so many steps a group. Returns the energy of the sums. */
static double sum_groups(const occasion *o, const int *hop, int steps, iq sums[MOST_ANTENNAS][BAND]) {
    double energy = 0;
    memset(sums, 0, (size_t)o->antennas * sizeof *sums);
    for (int a = 0; a < o->antennas; a++) {
        for (int g = 0; g < o->nprach.groups; g++)
            add_turned(&sums[a][hop[g]], tones[a][g][hop[g]], steps * g);
        for (int k = 0; k < BAND; k++)
            energy += power(sums[a][k]);
    }
    return energy;
}

/* Finds the delay at which the subcarriers add in phase, and returns the power of that sum. */
static double best_delay(const occasion *o, iq sums[MOST_ANTENNAS][BAND], int stride, double *toa_us) {
    double most = -1;
    for (int d = 0; d < DELAYS; d += stride) {
        double peak = 0;
        for (int a = 0; a < o->antennas; a++) {
            iq sum = {0, 0};
            for (int k = 0; k < BAND; k++)
                add_turned(&sum, sums[a][k], -k * d * (CIRCLE / DELAYS));
            peak += power(sum);
        }
        if (peak > most) {
            most = peak;
            *toa_us = fmod(d * SYMBOL_US / DELAYS - EARLIEST_US, SYMBOL_US) + EARLIEST_US;
        }
    }
    return most;
}

/* Searches frequency and delay together. Returns the highest peak over a limit, or that limit. */
static double best_peak(const occasion *o, const int *hop, double limit, double *toa_us) {
    iq sums[MOST_ANTENNAS][BAND];
    int is_long = o->nprach.groups >= LONG_PREAMBLE;
    int stride = CIRCLE / 2 / (is_long ? o->nprach.groups : LONG_PREAMBLE);
    double energy[CIRCLE], most_energy = 0, most = limit;
    for (int steps = 0; steps < CIRCLE; steps += stride) {
        energy[steps] = sum_groups(o, hop, steps, sums);
        most_energy = fmax(most_energy, energy[steps]);
    }
    for (int steps = 0; steps < CIRCLE; steps += stride) {
        /* A long preamble visits each subcarrier several times, so the energy of its sums rules out all but a few frequencies. */
        if (is_long && energy[steps] < NEARLY * most_energy)
            continue;
        double delay_us = 0;
        sum_groups(o, hop, steps, sums);
        /* Every eighth delay comes within 0.7 of the peak, which saves most of the fine searches. */
        if (best_delay(o, sums, 8, &delay_us) < 0.7 * most)
            continue;
        double peak = best_delay(o, sums, 1, &delay_us);
        if (peak > most) {
            most = peak;
            *toa_us = delay_us;
        }
    }
    return most;
}

/* In noise a peak follows a gamma law. The threshold shares the false alarms among all preambles, frequencies and delays. */
static double threshold(const occasion *o) {
    double guesses = o->nprach.subcarriers * 2.0 * o->nprach.groups * 2 * BAND;
    double level = log(guesses / FALSE_ALARM);
    for (int round = 0; round < 10; round++) {
        double series = 0;
        for (int i = 0; i < o->antennas; i++)
            series += pow(level, i) / tgamma(i + 1);
        level = log(series * guesses / FALSE_ALARM);
    }
    return level;
}

/* An occasion that is clearly louder than the air before it holds a strong preamble or an interferer, whose leakage counts as noise. */
static double noise_level(double before, double during) { return during > CLEARLY_LOUDER * before ? during : before; }

/* Prints the member "detections" of a reply. */
static void detect(const occasion *o) {
    int hops[BAND][MOST_GROUPS] = {{0}};
    const char *separator = "";
    fill_hops(&o->nprach, hops);
    printf("\"detections\":[");
    for (int band = 0; band < o->nprach.subcarriers / BAND; band++) {
        double limit = threshold(o) * o->nprach.groups * noise_level(o->noise_before[band], fill_tones(o, band));
        for (int first = 0; first < BAND; first++) {
            double toa_us = 0;
            if (best_peak(o, hops[first], limit, &toa_us) > limit) {
                printf("%s{\"preamble\":%d,\"toaUs\":%.3f}", separator, band * BAND + first, toa_us);
                separator = ",";
            }
        }
    }
    printf("]");
}

#endif
