#include "base/number.h"

#include "base/c_locale.h"
#include "base/error.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool number_parse(const char *string, double *value) {
    if (string[strspn(string, " \t0123456789+-.eE")] != '\0') {
        return false;
    }
    char *end = NULL;
    const c_locale locale = c_locale_enter();
    *value = strtod(string, &end);
    c_locale_leave(locale);
    return end != string && end[strspn(end, " \t")] == '\0' && isfinite(*value);
}

static int format_by_trial(double value, char out[NUMBER_SIZE]) {
    int length = 0;
    for (int digits = 15; digits <= 17; digits++) {
        double back = 0;
        length = format_text(out, NUMBER_SIZE, "%.*g", digits, value);
        if (number_parse(out, &back) && back == value) {
            break;
        }
    }
    return length;
}

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 wide;

static uint64_t power_of_five(int exponent) {
    uint64_t power = 1;
    for (uint64_t base = 5; exponent > 0; exponent >>= 1, base *= base) {
        power *= exponent & 1 ? base : 1;
    }
    return power;
}

/* For 1e-10 <= value < 1e15, an integer that reads back as the value when divided by 10^*places.
 * With value = m 2^e, the product m 5^places fits 128 bits, so the rounding is exact. */
static uint64_t decimal_digits(double value, int *places) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    const uint64_t unit = UINT64_C(1) << 52;
    const uint64_t mantissa = (bits & (unit - 1)) | unit;
    const int exponent = (int)(bits >> 52) - 1023;
    *places = 16 - ((exponent + 4096) * 1233 / 4096 - 1233); /* floor(exponent log10 2) */
    const int shift = 52 - exponent - *places;
    const uint64_t spacing = power_of_five(*places); /* between doubles, in the units of `scaled` */
    const wide scaled = (wide)mantissa * spacing;
    const uint64_t whole = (uint64_t)(scaled >> shift); /* 17 or 18 digits */
    const bool longer = whole >= UINT64_C(100000000000000000);
    const uint64_t rests[] = {whole % 1000, whole % 100, whole % 10, 0};
    static const uint64_t steps[] = {1000, 100, 10, 1};
    for (int i = !longer;; i++) { /* 15, 16, then 17 digits */
        const uint64_t below = whole - rests[i];
        const wide down = scaled - ((wide)below << shift);
        const wide up = ((wide)steps[i] << shift) - down;
        const wide miss = down <= up ? down * (mantissa == unit ? 2 : 1) : up;
        if (i >= 3 - longer || 2 * miss < spacing) {
            return down <= up ? below : below + steps[i];
        }
    }
}

static void write_nine_digits(uint32_t value, char *out) {
    for (int i = 8; i >= 0; i--, value /= 10) {
        out[i] = (char)('0' + value % 10);
    }
}

int number_format(double value, char out[NUMBER_SIZE]) {
    if (value == 0 && !signbit(value)) {
        memcpy(out, "0", 2);
        return 1;
    }
    if (!(fabs(value) >= 1e-10 && fabs(value) < 1e15)) {
        return format_by_trial(value, out);
    }
    int places = 0;
    const uint64_t whole = decimal_digits(fabs(value), &places);
    char digits[] = "000000000000000000000000000000"; /* room for 27 places and a leading zero */
    int end = (int)sizeof digits - 1;
    write_nine_digits((uint32_t)(whole % 1000000000), digits + end - 9);
    write_nine_digits((uint32_t)(whole / 1000000000), digits + end - 18);
    const int point = end - places;
    int first = int_min(end - 18, point - 1);
    while (first < point - 1 && digits[first] == '0') {
        first++;
    }
    while (end > point && digits[end - 1] == '0') {
        end--;
    }
    int length = value < 0;
    out[0] = '-';
    memcpy(out + length, digits + first, (size_t)(point - first));
    length += point - first;
    if (end > point) {
        out[length++] = '.';
        memcpy(out + length, digits + point, (size_t)(end - point));
        length += end - point;
    }
    out[length] = '\0';
    return length;
}
#else
int number_format(double value, char out[NUMBER_SIZE]) {
    return format_by_trial(value, out);
}
#endif
