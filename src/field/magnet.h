/* One magnet of unit remanence, centred at θ = 0, as a source. Its potential is odd in θ, and its
 * share of the mode sin λθ, between two iron faces, is by reciprocity
 *   b(y) = ∫ r(y') [λ M_c G(y, y') + s M_s ∂G/∂y'] dy',
 * with M_c = ∫ M_r cos λθ dθ, M_s = ∫ M_θ sin λθ dθ, and y the depth below the rotor's face. */
#ifndef FLX_FIELD_MAGNET_H
#define FLX_FIELD_MAGNET_H

#include "base/phasor.h"
#include "field/workspace.h"
#include "machine/magnets.h"

/* b(0) for each rate λ > 0. */
double *magnet_face_source(workspace *w, const machine *m, double width, const double *rate,
                           int count);

/* At a depth y, rows of: b; λ b - r M_c, which is ∂A/∂θ without the slowly converging step r M_r;
 * and db/dy. */
matrix magnet_inner_source(workspace *w, const machine *m, double width, const double *rate,
                           int count, double y);

#endif
