#include "field/dense.h"

#include "base/number.h"

#include <lapacke.h>

/* LAPACK factors the diagonal tiles of a large matrix, and our kernels do the products between
 * them. OpenBLAS never threads a tile below 64, so the bits are the same with either variant and
 * any thread count, and no global setting has to change. Each call takes a lock on its buffer
 * pool, so small systems, which come by the million, stay out of it. */
enum { TILE = 32, SMALL = 64 };

void dense_downdate(const kernels *run, matrix m, int rows, int columns, matrix a, int inner) {
    for (int i = 0; i < rows; i += LANES) {
        const matrix from = block_of(a, 0, i);
        run->multiply(block_of(m, i, i), int_min(LANES, rows - i), columns - i, -1, from, from,
                      inner);
    }
}

bool dense_eliminate(const kernels *run, matrix m, int rows, int columns, int pivots) {
    int done = 0;
    for (; pivots > SMALL && pivots - done >= TILE; done += TILE) {
        const matrix tile = block_of(m, done, done);
        const matrix panel = block_of(tile, 0, TILE);
        const int beyond = done + TILE;
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', TILE, tile.at, tile.stride) != 0) {
            return false;
        }
        run->substitute(tile, TILE, panel, columns - beyond);
        dense_downdate(run, block_of(tile, TILE, TILE), rows - beyond, columns - beyond, panel,
                       TILE);
    }
    return run->eliminate(block_of(m, done, done), rows - done, columns - done, pivots - done);
}

void dense_back_substitute(matrix m, int size, int pivots, double *x) {
    for (int k = pivots - 1; k >= 0; k--) {
        const double *row = row_of(m, k);
        double known = 0;
#pragma omp simd reduction(+ : known)
        for (int l = k + 1; l < size; l++) {
            known += row[l] * x[l];
        }
        x[k] = (x[k] - known) / row[k];
    }
}
