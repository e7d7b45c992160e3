#include "nsga2.h"

#include <algorithm>
#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>
#include <pagmo/utils/hypervolume.hpp>

namespace {

struct cube_problem {
    std::size_t variables = 1;
    std::size_t objectives = 2;
    fitness_function *function = nullptr;
    void *user = nullptr;
};

class adapter {
  public:
    explicit adapter(const cube_problem &problem = {}) : problem_(problem) {
    }

    pagmo::vector_double fitness(const pagmo::vector_double &x) const {
        pagmo::vector_double values(problem_.objectives);
        problem_.function(problem_.user, x.data(), values.data());
        return values;
    }

    std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const {
        return {pagmo::vector_double(problem_.variables, 0),
                pagmo::vector_double(problem_.variables, 1)};
    }

    std::size_t get_nobj() const {
        return problem_.objectives;
    }

  private:
    cube_problem problem_;
};

} // namespace

void nsga2_run(int variables, int objectives, fitness_function *fitness, void *user, int population,
               int evaluations, unsigned seed) {
    const adapter problem(
        {static_cast<std::size_t>(variables), static_cast<std::size_t>(objectives), fitness, user});
    const pagmo::population start(problem, static_cast<std::size_t>(population), seed);
    const auto generations = static_cast<unsigned>(evaluations / population - 1);
    pagmo::nsga2(generations, 0.95, 10, 1.0 / variables, 50, seed).evolve(start);
}

double hypervolume(const double *points, int count, int objectives, double reference) {
    std::vector<pagmo::vector_double> inside;
    for (const double *point = points; point < points + count * objectives; point += objectives) {
        if (*std::max_element(point, point + objectives) < reference) {
            inside.emplace_back(point, point + objectives);
        }
    }
    const pagmo::vector_double corner(static_cast<std::size_t>(objectives), reference);
    return inside.empty() ? 0 : pagmo::hypervolume(inside, false).compute(corner);
}
