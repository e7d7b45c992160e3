/* Text in the encodings that editors save, to UTF-8. */
#ifndef FLX_FORMATS_ENCODING_H
#define FLX_FORMATS_ENCODING_H

#include "base/text.h"

/* "UTF-16LE" and its kin, from a byte-order mark or the zero bytes of ASCII; else NULL. */
const char *encoding_of_wide(const char *bytes, size_t size);

/* Appends the bytes as UTF-8. Returns false if they are not valid in that encoding. */
bool encoding_convert(const char *encoding, const char *bytes, size_t size, text *out);

/* Appends UTF-8 as it is, and anything else as Windows-1252. */
bool encoding_add_narrow(const char *bytes, size_t size, text *out);

#endif
