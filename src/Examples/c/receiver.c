/* Puts the detector of nprach.h behind the nbiot receiver protocol: one request, with its samples as floats, and then one reply. */
#include "nprach.h"
#include "protocol.h"

static void answer(const char *line, occasion *o) {
    const char *declined = o->antennas > MOST_ANTENNAS ? "up to 8 antennas" : read_resource(line, &o->nprach);
    printf("{");
    if (declined)
        printf("\"unsupported\":\"%s\"", declined);
    else
        detect(o);
    printf("}\n");
}

int main(void) {
    use_binary_pipes();
    fill_circle();
    printf("{\"protocol\":1,\"name\":\"example-c\",\"version\":\"1.1\",\"channels\":[\"nprach\"],\"sampleRateHz\":%d}\n", RATE_HZ);
    char line[4096];
    while (fflush(stdout) == 0 && fgets(line, sizeof line, stdin)) {
        occasion o = {.antennas = (int)integer(line, "\"antennas\":"), .samples = (int)integer(line, "\"samples\":")};
        size_t count = (size_t)o.antennas * (size_t)o.samples;
        iq *received = count > 0 ? malloc(count * sizeof *received) : NULL;
        if (!received || fread(received, sizeof *received, count, stdin) != count) {
            fprintf(stderr, "cannot read %zu samples\n", count);
            free(received);
            return 1;
        }
        o.received = received;
        answer(line, &o);
        free(received);
    }
    return 0;
}
