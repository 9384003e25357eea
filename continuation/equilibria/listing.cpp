#include "continuation/equilibria/listing.hpp"

#include "continuation/equilibria/classify.hpp"
#include "continuation/equilibria/sparse_search.hpp"

namespace arcfold {

std::vector<Vector> count_equilibria(Problem& problem, Result& result) {
  std::vector<Vector> points;
  if (problem.is_sparse()) {
    count_sparse_equilibria(problem, result);
  } else {
    const EquilibriumSearch search = search_for_equilibria(problem);
    report_search(problem, search, result);
    for (Classified& each : classify_equilibria(problem, search)) {
      result.equilibria.push_back(std::move(each.equilibrium));
      points.push_back(std::move(each.u));
    }
  }
  if (result.complete && !std::ranges::all_of(result.equilibria, &Equilibrium::proved)) {
    result.complete = false;
    result.search.emplace_back(
        "There are no equilibria elsewhere, but one that is not proved may be several that lie within "
        "rounding of each other.");
  }
  if (result.equilibria.empty() && !result.complete) {
    problem.doubt(DoubtCode::no_equilibrium,
                  "no equilibrium was found, but it is not proved that there is none");
  }
  return points;
}

}  // namespace arcfold
