/* Space-filling points: Halton's sequence with its digits scrambled. Any point can be had on its
 * own, and any run of consecutive points is evenly spread. */
#ifndef FLX_SEARCH_SAMPLING_H
#define FLX_SEARCH_SAMPLING_H

#include <stdint.h>

enum { MAX_DIMENSIONS = 32, SAMPLER_DIGITS = 32 /* enough for 2^32 points */ };

typedef struct {
    int dimensions;
    uint8_t factor[MAX_DIMENSIONS][SAMPLER_DIGITS], shift[MAX_DIMENSIONS][SAMPLER_DIGITS];
    double rest[MAX_DIMENSIONS][SAMPLER_DIGITS + 1]; /* what zero digits from here on add */
} sampler;

void sampler_start(sampler *s, int dimensions, uint64_t seed);

/* Point `index`, in (0, 1) on every axis. */
void sampler_point(const sampler *s, uint32_t index, double *x);

#endif
