/* Numbers as text, in any locale, and the constants that everything shares. */
#ifndef FLX_BASE_NUMBER_H
#define FLX_BASE_NUMBER_H

#include <stdbool.h>

#define PI 3.14159265358979323846
#define MU0 (4e-7 * PI)
#define DEGREE (PI / 180)
#define MILLIMETRE 1e-3

enum { NUMBER_SIZE = 32 };

/* Writes a finite value in the fewest of 15, 16 or 17 digits that read back to the same double,
 * without trailing zeros. Returns the length. */
int number_format(double value, char out[NUMBER_SIZE]);

/* Reads a finite decimal number that fills the string, apart from surrounding blanks. */
bool number_parse(const char *string, double *value);

static inline int int_min(int a, int b) {
    return a < b ? a : b;
}

static inline int int_max(int a, int b) {
    return a > b ? a : b;
}

static inline int int_gcd(int a, int b) {
    while (b != 0) {
        const int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Never 0, so it is safe to divide by. */
static inline int int_lcm(int a, int b) {
    return int_max(a / int_max(int_gcd(a, b), 1) * b, 1);
}

/* The remainder in [0, modulus). */
static inline int int_wrap(int value, int modulus) {
    const int rest = value % modulus;
    return rest < 0 ? rest + modulus : rest;
}

#endif
