#include "field/side.h"

#include "base/number.h"
#include "field/basis.h"
#include "field/dense.h"
#include "field/lattice.h"

#include <string.h>

void side_take_classes(workspace *w, side *s) {
    s->class_count = s->cell.count / 2 + 1;
    s->classes = TAKE(&w->memory, side_class, s->class_count);
}

/* The cell keeps the function k = 0 after the others, as a port. */
static void add_lattice(workspace *w, const cell *shape, int c, matrix factor) {
    const int first = shape->carries_current ? 0 : 1;
    const int size = shape->top + 1 - first;
    const arena_mark mark = arena_here(&w->memory);
    const matrix sum = take_matrix(w, size, size);
    if (w->memory.failed) {
        return;
    }
    lattice_sum(w, shape->width * shape->count / (2 * PI), (double)c / shape->count, first, 1,
                shape->top, sum);
    const matrix functions = block_of(sum, 1 - first, 1 - first);
    for (int k = 0; k < shape->top; k++) {
        for (int l = k; l < shape->top; l++) {
            row_of(factor, k)[l] += row_of(functions, k)[l];
        }
    }
    if (shape->carries_current) {
        for (int k = 0; k <= shape->top; k++) {
            row_of(factor, k > 0 ? k - 1 : shape->top)[shape->top] += sum.at[k];
        }
    }
    arena_rewind(&w->memory, mark);
}

bool side_factor_class(workspace *w, const resolution *r, side *s, int c, double *impedance) {
    const cell *shape = &s->cell;
    side_class *class = &s->classes[c];
    const int size = cell_size(shape);
    const int offset = lanes_ceil(size);
    const matrix all = take_matrix(w, size + 1, offset + class->count); /* row 0 takes k = 0 */
    if (w->memory.failed) {
        return false;
    }
    class->factor = block_of(all, 1, 0);
    class->rows = block_of(all, 1, offset);
    basis_spectrum(w->run, r->basis, class->order, shape->width / 2, class->count, shape->top,
                   block_of(all, 0, offset));
    if (shape->carries_current) {
        memcpy(row_of(class->rows, shape->top), all.at + offset,
               (size_t) class->count * sizeof(double));
    }
    for (int k = 0; k < size; k++) {
        memcpy(row_of(class->factor, k), row_of(shape->energy, k), (size_t)offset * sizeof(double));
    }
    const double half_plane = r->basis == BASIS_EDGE ? 0 : 1; /* else the lattice sum has it */
    const double scale = shape->count / (2 * PI);
    const double *order = class->order;
#pragma omp simd
    for (int j = 0; j < class->count; j++) {
        const double n = fabs(order[j]);
        impedance[j] = (n > 0 ? scale : 0) * (impedance[j] + half_plane) / (n > 0 ? n : 1);
    }
    for (int j = class->count; j < lanes_ceil(class->count); j++) {
        impedance[j] = 0;
    }
    w->run->gram(class->rows, shape->top + shape->carries_current, impedance, class->count,
                 class->factor);
    if (r->basis == BASIS_EDGE) {
        add_lattice(w, shape, c, class->factor);
    }
    return !w->memory.failed &&
           dense_eliminate(w->run, class->factor, size, offset + class->count, shape->top);
}

void side_harmonics(workspace *w, const side *s, int c, const phasor *coordinates, phasor *q) {
    const side_class *class = &s->classes[c];
    const arena_mark mark = arena_here(&w->memory);
    const matrix sum = take_matrix(w, 2, class->count);
    if (w->memory.failed) {
        return;
    }
    const matrix parts = {(double *)coordinates, 2};
    w->run->multiply(sum, 2, class->count, s->cell.count / (2 * PI), parts, class->rows,
                     cell_size(&s->cell));
    for (int j = 0; j < class->count; j++) {
        const int n = (int)class->order[j];
        q[n < 0 ? -n : n] = phasor_of(sum.at[j], n < 0 ? -row_of(sum, 1)[j] : row_of(sum, 1)[j]);
    }
    q[0] = 0;
    arena_rewind(&w->memory, mark);
}

matrix side_cell_values(workspace *w, const side *s, const phasor *coordinates) {
    const cell *shape = &s->cell;
    const int size = cell_size(shape);
    const matrix values = take_matrix(w, shape->count, size);
    const split y = take_split(w, size);
    for (int c = 0; !w->memory.failed && c < s->class_count; c++) {
        if (!s->classes[c].factor.at) {
            continue;
        }
        for (int k = 0; k < size; k++) {
            y.real[k] = creal(coordinates[c * size + k]);
            y.imaginary[k] = cimag(coordinates[c * size + k]);
        }
        dense_back_substitute(s->classes[c].factor, size, shape->top, y.real);
        dense_back_substitute(s->classes[c].factor, size, shape->top, y.imaginary);
        for (int j = 0; j < shape->count; j++) {
            const phasor turn =
                (1 + side_is_paired(s, c)) * phasor_at(2 * PI * c * j / shape->count);
            for (int k = 0; k < size; k++) {
                const phasor value = turn * phasor_of(y.real[k], y.imaginary[k]);
                row_of(values, j)[k] += cell_is_odd(shape, k) ? -cimag(value) : creal(value);
            }
        }
    }
    return values;
}
