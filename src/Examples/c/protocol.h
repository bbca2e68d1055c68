/* What a C program needs to speak the nbiot receiver protocol. */
#ifndef PROTOCOL_H
#define PROTOCOL_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

/* In text mode Windows drops carriage returns from the samples, and takes a byte of 26 for their end. */
static void use_binary_pipes(void) {
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
#endif
}

/* The number after "key":, or 0. The harness writes JSON without spaces and no key twice, so a search is parser enough. */
static long long integer(const char *line, const char *key) {
    const char *found = strstr(line, key);
    return found ? strtoll(found + strlen(key), NULL, 10) : 0;
}

#endif
