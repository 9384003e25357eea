#include "continuation/equilibrium_search/face_field.hpp"

#include <algorithm>

namespace arcfold {

std::vector<Index> free_states(const Face& face) {
  return positions_where(std::ssize(face), [&](Index i) { return !face[i]; });
}

std::vector<Face> faces_of(const Problem& problem, std::size_t most) {
  const auto planes = positions_where(problem.states(), [&](Index i) { return problem.can_pin(i); });
  std::vector<Face> faces;
  const Index count = std::ssize(planes);
  for (Index turn = 0; turn <= count; ++turn) {
    std::vector<char> chosen(count);
    std::fill_n(chosen.begin(), turn % 2 == 0 ? turn / 2 : count - turn / 2, 1);
    do {
      if (faces.size() == most) {
        return faces;
      }
      Face& face = faces.emplace_back(problem.states());
      for (Index k = 0; k < count; ++k) {
        face[planes[k]] = chosen[k] != 0;
      }
    } while (std::ranges::prev_permutation(chosen).found);
  }
  return faces;
}

bool is_defined_at(const Problem& problem, const Vector& u) {
  Vector rates;
  Field<double>(problem.system().plain()).rates(u, rates);
  return rates.allFinite();
}

FaceField::FaceField(const Problem& problem, Face face)
    : problem_(&problem),
      face_(std::move(face)),
      free_(free_states(face_)),
      field_(problem.system().factored()) {}

void FaceField::fill_jacobian(const Vector& u, Matrix& a) const {
  const Index m = std::ssize(free_);
  a.resize(m, m);
  for (Index r = 0; r < m; ++r) {
    // The term g_i on the diagonal is zero at an equilibrium of this face.
    const double factor = is_factored(free_[r]) ? u[free_[r]] : 1.0;
    for (Index c = 0; c < m; ++c) {
      a(r, c) = factor * jacobian_(free_[r], free_[c]);
    }
  }
}

double FaceField::spectrum(const Vector& u, std::vector<Complex>& values) {
  fill_jacobian(u, block_);
  values.resize(free_.size());
  const double size = solver_.compute(block_, values);
  problem_->conservation().remove_artefacts(values);
  sort_by_real_part(values);
  return size;
}

Spectrum FaceField::with_growth_rates(Spectrum values) const {
  for (const Index i : positions_where(std::ssize(face_), [this](Index j) { return face_[j]; })) {
    values.emplace_back(growth(i));
  }
  sort_by_real_part(values);
  return values;
}

}  // namespace arcfold
