/* A bare pipe in lockstep: one process writes BLOCKS blocks of BYTES bytes, and waits after each for a byte from the one that reads them. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static char block[1 << 16];

static int read_whole(int from, size_t bytes) {
    for (size_t done = 0; done < bytes;) {
        ssize_t count = read(from, block + done, bytes - done);
        if (count <= 0)
            return 0;
        done += (size_t)count;
    }
    return 1;
}

int main(int argc, char **argv) {
    int down[2], up[2];
    size_t bytes = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (bytes == 0 || bytes > sizeof block || pipe(down) != 0 || pipe(up) != 0) {
        fputs("usage: bare_blocks BLOCKS BYTES\n", stderr);
        return 2;
    }
    if (fork() == 0) {
        close(down[1]);
        while (read_whole(down[0], bytes))
            if (write(up[1], "\n", 1) != 1)
                return 1;
        return 0;
    }
    close(up[1]);
    for (long blocks = strtol(argv[1], NULL, 10); blocks > 0; blocks--)
        if (write(down[1], block, bytes) != (ssize_t)bytes || !read_whole(up[0], 1))
            return 1;
    close(down[1]);
    return wait(NULL) < 0;
}
