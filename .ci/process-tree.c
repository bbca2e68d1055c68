/* A receiver for Windows that leaves an orphan behind, greets, and then never answers. With the argument "exit" it ends instead.
 * .ci/platforms checks that the harness ends the orphan too.
 */
#include <stdio.h>
#include <string.h>
#include <windows.h>

enum { LIFE_MS = 120000 };

static HANDLE start_self(const char *role) {
    char path[MAX_PATH];
    char line[2 * MAX_PATH];
    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION started;
    GetModuleFileNameA(NULL, path, sizeof path);
    snprintf(line, sizeof line, "\"%s\" %s", path, role);
    if (!CreateProcessA(NULL, line, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, NULL, &startup, &started)) {
        ExitProcess(1);
    }
    return started.hProcess;
}

int main(int count, char **arguments) {
    const char *role = count > 1 ? arguments[1] : "";
    if (strcmp(role, "parent") == 0) {
        start_self("orphan");
        return 0;
    }
    if (strcmp(role, "orphan") == 0) {
        /* Windows deletes this file when the process ends, however it ends. */
        CreateFileA("orphan-lives", GENERIC_WRITE, 0, NULL, CREATE_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, NULL);
        Sleep(LIFE_MS);
        return 0;
    }

    WaitForSingleObject(start_self("parent"), INFINITE);
    while (GetFileAttributesA("orphan-lives") == INVALID_FILE_ATTRIBUTES) {
        Sleep(10);
    }
    puts("{\"protocol\":1,\"name\":\"tree\",\"version\":\"1.0\",\"channels\":[\"nprach\"],\"sampleRateHz\":240000}");
    fflush(stdout);
    if (strcmp(role, "exit") == 0) {
        return 7;
    }
    Sleep(LIFE_MS);
    return 0;
}
