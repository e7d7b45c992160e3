/* Seeded random numbers (SplitMix64: Steele, Lea and Flood 2014), the same on every platform. */
#ifndef FLX_BASE_RANDOM_H
#define FLX_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} random_stream;

static inline uint64_t random_next(random_stream *from) {
    uint64_t z = from->state += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return z ^ (z >> 31);
}

/* One of many unrelated streams of a seed. */
static inline random_stream random_start(uint64_t seed, uint64_t stream) {
    random_stream mixer = {seed};
    mixer.state = random_next(&mixer) ^ stream;
    return (random_stream){random_next(&mixer)};
}

/* Uniform in [0, 1). */
static inline double random_unit(random_stream *from) {
    return (double)(random_next(from) >> 11) * 0x1p-53;
}

/* Uniform in 0 .. count - 1. */
static inline int random_below(random_stream *from, int count) {
    return (int)(random_unit(from) * count);
}

#endif
