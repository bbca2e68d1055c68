/* A receiver that takes a stream of int16 at 1.92 MHz in blocks of 1 ms, reads every sample and receives nothing.
 * When its input ends, it adds its count of blocks to the file that its argument names.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_GRANTS = 64, MOST_BYTES = 8 * 1920 * 4 };

typedef struct {
    long long number, end;
} grant;

static long long number(const char *line, const char *key) {
    const char *found = strstr(line, key);
    return found ? strtoll(found + strlen(key), NULL, 10) : 0;
}

int main(int argc, char **argv) {
    static char input[1 << 16], block[MOST_BYTES], line[4096];
    grant waiting[MOST_GRANTS] = {{0, 0}};
    long long granted = 0, answered = 0, blocks = 0;
    setvbuf(stdin, input, _IOFBF, sizeof input);
    puts("{\"protocol\":2,\"name\":\"null-stream\",\"version\":\"1.0\",\"channels\":[\"nprach\"],\"sampleRateHz\":1920000,"
         "\"sampleType\":\"sc16\",\"stream\":true,\"blockMs\":1}");
    while (fflush(stdout) == 0 && fgets(line, sizeof line, stdin)) {
        long long samples = number(line, "\"samples\":");
        if (strstr(line, "\"grant\":")) {
            waiting[granted++ % MOST_GRANTS] = (grant){number(line, "\"grant\":"), number(line, "\"startSample\":") + samples};
            continue;
        }
        size_t bytes = (size_t)(4 * number(line, "\"antennas\":") * samples);
        if (bytes > sizeof block || fread(block, 1, bytes, stdin) != bytes)
            return 1;
        blocks++;
        if (answered < granted && waiting[answered % MOST_GRANTS].end <= blocks * samples)
            printf("{\"results\":[{\"grant\":%lld,\"detections\":[]}]}\n", waiting[answered++ % MOST_GRANTS].number);
        else
            puts("{\"results\":[]}");
    }
    FILE *counts = argc > 1 ? fopen(argv[1], "a") : NULL;
    if (!counts)
        return 1;
    fprintf(counts, "%lld\n", blocks);
    return fclose(counts) != 0;
}
