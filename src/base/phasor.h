/* Complex numbers. */
#ifndef FLX_BASE_PHASOR_H
#define FLX_BASE_PHASOR_H

#include <complex.h>
#include <math.h>

typedef double complex phasor;

static inline phasor phasor_of(double real, double imaginary) {
    return __builtin_complex(real, imaginary);
}

/* e^(i angle) */
static inline phasor phasor_at(double angle) {
    return phasor_of(cos(angle), sin(angle));
}

static inline phasor times_i(phasor z) {
    return phasor_of(-cimag(z), creal(z));
}

static inline double norm_squared(phasor z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* cabs without its costly care for overflow. */
static inline double magnitude(phasor z) {
    return sqrt(norm_squared(z));
}

#endif
