#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static flx_status read_stream(FILE *stream, const char *path, size_t limit, text *contents,
                              error *err) {
    char chunk[1 << 14];
    size_t size = 0;
    do {
        size = fread(chunk, 1, sizeof chunk, stream);
        text_add_bytes(contents, chunk, size);
        if (contents->length > limit) {
            return FAIL(err, FLX_BAD_INPUT,
                        "%s is larger than the limit of %zu MB; check that it is the right file",
                        path, limit >> 20);
        }
    } while (size == sizeof chunk && !contents->failed);
    if (ferror(stream)) {
        const flx_status status = errno == EISDIR ? FLX_BAD_INPUT : FLX_SYSTEM_ERROR;
        return FAIL(err, status, "cannot read %s: %s", path, strerror(errno));
    }
    return text_status(contents, err);
}

flx_status file_read(const char *path, size_t limit, text *contents, error *err) {
    if (strcmp(path, "-") == 0) {
        return read_stream(stdin, "standard input", limit, contents, err);
    }
    FILE *stream = fopen(path, "rbe");
    if (!stream) {
        return FAIL(err, FLX_BAD_INPUT, "cannot open %s: %s", path, strerror(errno));
    }
    const flx_status status = read_stream(stream, path, limit, contents, err);
    fclose(stream);
    return status;
}

flx_status file_make_parents(const char *path, error *err) {
    char folder[PATH_MAX];
    if (format_text(folder, sizeof folder, "%s", path) >= PATH_MAX || !*path) {
        return FAIL(err, FLX_BAD_INPUT, "the output path is empty or too long");
    }
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(folder, 0777) != 0 && errno != EEXIST) {
            return FAIL(err, FLX_SYSTEM_ERROR, "cannot create %s: %s", folder, strerror(errno));
        }
        *slash = '/';
    }
    return FLX_OK;
}

int file_write_all(int descriptor, const char *bytes, size_t size) {
    while (size > 0) {
        const ssize_t written = write(descriptor, bytes, size);
        if (written >= 0) {
            bytes += written;
            size -= (size_t)written;
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

/* Returns 0 or the errno. */
static int write_and_close(int descriptor, const char *bytes, size_t size, bool durable) {
    if (descriptor < 0) {
        return errno;
    }
    int cause = file_write_all(descriptor, bytes, size);
    if (!cause && durable && fsync(descriptor) != 0) {
        cause = errno;
    }
    return close(descriptor) != 0 && !cause ? errno : cause;
}

static int replace(const char *path, const void *bytes, size_t size) {
    char resolved[PATH_MAX];
    const char *target = realpath(path, resolved) ? resolved : path; /* keep a link a link */
    char temporary[PATH_MAX + 32];
    int descriptor = -1;
    int attempt = 0;
    do {
        format_text(temporary, sizeof temporary, "%s.%d.tmp", target, attempt++);
        descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (descriptor < 0 && errno == EEXIST);
    int cause = write_and_close(descriptor, bytes, size, true);
    if (!cause && rename(temporary, target) != 0) {
        cause = errno;
    }
    if (cause && descriptor >= 0) {
        unlink(temporary);
    }
    return cause;
}

flx_status file_write(const char *path, const void *bytes, size_t size, error *err) {
    TRY(file_make_parents(path, err));
    struct stat existing;
    const bool special = stat(path, &existing) == 0 && !S_ISREG(existing.st_mode);
    const int cause = special
                          ? write_and_close(open(path, O_WRONLY | O_CLOEXEC), bytes, size, false)
                          : replace(path, bytes, size);
    return cause ? FAIL(err, FLX_SYSTEM_ERROR, "cannot write %s: %s", path, strerror(cause))
                 : FLX_OK;
}
