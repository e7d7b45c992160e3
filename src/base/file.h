/* Whole files in and out. */
#ifndef FLX_BASE_FILE_H
#define FLX_BASE_FILE_H

#include "base/text.h"

/* Appends the file to `contents`; "-" is standard input. A file that is missing or longer than
 * `limit` bytes is bad input. */
flx_status file_read(const char *path, size_t limit, text *contents, error *err);

/* Creates the folders that lead to `path`. */
flx_status file_make_parents(const char *path, error *err);

/* Returns 0 or the errno. */
int file_write_all(int descriptor, const char *bytes, size_t size);

/* Replaces the file in one step: a reader, or a crash, finds the old contents or the new, whole.
 * Missing folders are created. A device or a pipe is written in place. */
flx_status file_write(const char *path, const void *bytes, size_t size, error *err);

#endif
