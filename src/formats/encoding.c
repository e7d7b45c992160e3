#include "formats/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

const char *encoding_of_wide(const char *bytes, size_t size) {
    if (size < 4) {
        return NULL;
    }
    if (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1])) {
        return bytes[2] || bytes[3] ? "UTF-16LE" : "UTF-32LE";
    }
    if (memcmp(bytes, "\xFE\xFF", 2) == 0 || !bytes[0]) {
        return bytes[1] ? "UTF-16BE" : "UTF-32BE";
    }
    return NULL;
}

bool encoding_convert(const char *encoding, const char *bytes, size_t size, text *out) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return false;
    }
    bool valid = true;
    for (char *next = (char *)bytes; valid && size > 0;) {
        char chunk[4096];
        char *end = chunk;
        size_t room = sizeof chunk;
        valid = iconv(converter, &next, &size, &end, &room) != (size_t)-1 || errno == E2BIG;
        text_add_bytes(out, chunk, (size_t)(end - chunk));
    }
    iconv_close(converter);
    return valid;
}

bool encoding_add_narrow(const char *bytes, size_t size, text *out) {
    size_t ascii = 0;
    while (ascii < size && (unsigned char)bytes[ascii] < 0x80) {
        ascii++;
    }
    if (ascii == size) {
        text_add_bytes(out, bytes, size);
        return true;
    }
    const size_t start = out->length;
    if (encoding_convert("UTF-8", bytes, size, out)) {
        return true;
    }
    out->length = start;
    return encoding_convert("WINDOWS-1252", bytes, size, out);
}
