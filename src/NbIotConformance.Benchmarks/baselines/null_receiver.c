/* A receiver that reads every sample and detects nothing, to measure the protocol alone.
 * With the argument "bare" it only drains its input, which measures the pipe alone.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char chunk[1 << 16];

static size_t number(const char *line, const char *key) {
    const char *found = strstr(line, key);
    return found ? strtoul(found + strlen(key), NULL, 10) : 0;
}

/* Reads and drops this many bytes, and says whether they were all there. */
static int drain(size_t bytes) {
    for (size_t count; bytes > 0; bytes -= count) {
        count = fread(chunk, 1, bytes < sizeof chunk ? bytes : sizeof chunk, stdin);
        if (count == 0)
            return 0;
    }
    return 1;
}

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "bare") == 0) {
        drain((size_t)-1);
        return 0;
    }
    puts("{\"protocol\":1,\"name\":\"null\",\"version\":\"1.0\",\"channels\":[\"nprach\"],\"sampleRateHz\":1920000}");
    char line[4096];
    while (fflush(stdout) == 0 && fgets(line, sizeof line, stdin) && drain(8 * number(line, "\"antennas\":") * number(line, "\"samples\":")))
        puts("{\"detections\":[]}");
    return 0;
}
