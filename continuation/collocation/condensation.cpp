#include "continuation/collocation/condensation.hpp"

#include "continuation/collocation/kernels.hpp"

namespace arcfold {
namespace {

constexpr int stages = GaussScheme::stages;

}  // namespace

Condensation::Condensation(const SharedProgram& program)
    : n_(program->states), k_(program->inputs - n_), field_(program) {
  if (has_own_kernel(n_, k_)) {
    reserve_work();
  } else {
    general_.emplace(*program);
  }
}

void Condensation::reserve_work() { work_.resize(stages * n_ * (stages * n_ + columns()) * lane_count); }

double Condensation::work_per_interval() const {
  const auto n = static_cast<double>(n_);
  if (!general_) {
    return n * n * (40 + 12 * n);
  }
  return n * n * (50 + 2 * n) +
         static_cast<double>(8 * general_->products() + 2 * general_->blocks() * columns());
}

bool Condensation::linearise(const Mesh& mesh, const Vector& u) {
  mesh_ = &mesh;
  const Index map_size = n_ * columns() * lane_count;
  stage_maps_.resize(mesh.blocks() * stages * map_size);
  transitions_.resize(mesh.blocks() * map_size);
  stiffness_.resize(mesh.widths().size());
  if (rates_.size() != u.size()) {
    rates_.setZero(u.size());
  }
  for (Index j = 0; j < k_; ++j) {
    std::fill_n(field_.input(n_ + j), BatchField::width, u[j]);
  }
  const double period = mesh.period(u);
  Eigen::Vector4d divergence = Eigen::Vector4d::Zero();
  for (Index b = 0; b < mesh.blocks(); ++b) {
    const Index first = b * lane_count;
    const Index start = mesh.index(first, 0, 0);
    for (Index i = 0; i < n_; ++i) {
      for (Index stage = 0; stage < stages; ++stage) {
        lanes(field_.input(i))[stage] = lanes(u.data() + start)[(stage + 1) * n_ + i];
      }
    }
    field_.evaluate();
    const Eigen::Vector4d durations = period * mesh.widths().segment<lane_count>(first);
    const Eigen::Vector4d divergence_before = divergence;
    LaneBlock block{n_,
                    k_,
                    field_.rates(),
                    field_.slopes(),
                    u.data() + start,
                    durations.data(),
                    work_.data(),
                    &stage_maps_[b * stages * map_size],
                    &transitions_[b * map_size],
                    &rates_[start],
                    divergence.data(),
                    &stiffness_[first]};
    if (!condense_in_lanes(block, general_ ? &*general_ : nullptr)) {
      reserve_work();
      block.work = work_.data();
      divergence = divergence_before;
      assemble_stages(block);
      solve_with_pivoting(b);
      finish_stages(block);
    }
    // The gap to the next interval belongs to the constant column.
    const double* next = &u[mesh.index(b + 1 == mesh.blocks() ? 0 : first + lane_count, 0, 0)];
    for (Index r = 0; r < n_; ++r) {
      const Lanes here = lanes(block.values)[r];
      const Lanes after{here[1], here[2], here[3], next[r * lane_count]};
      lanes(block.transition)[(r + 1) * columns() - 1] += here - after;
    }
  }
  divergence_ = divergence.sum();
  return std::isfinite(Eigen::Map<Vector>(transitions_.data(), transitions_.size()).sum());
}

void Condensation::solve_with_pivoting(Index block) {
  const Index rows = stages * n_;
  const Index width = rows + columns();
  Vector side(rows);
  for (Index lane = 0; lane < lane_count; ++lane) {
    const auto entry = [&](Index r, Index c) { return work_[(r * width + c) * lane_count + lane]; };
    lu_.matrix() = Matrix::NullaryExpr(rows, rows, entry);
    lu_.factorise();
    for (Index c = 0; c < columns(); ++c) {
      for (Index r = 0; r < rows; ++r) {
        side[r] = entry(r, rows + c);
      }
      lu_.solve_in_place(side.data());
      for (Index r = 0; r < rows; ++r) {
        stage_maps_[((block * rows + r) * columns() + c) * lane_count + lane] = side[r];
      }
    }
  }
}

void Condensation::reduce(const Vector& functional, Vector& reduced) const {
  reduced.resize(mesh_->widths().size() * columns());
  multiply_left(&functional[mesh_->index(0, 1, 0)], GaussScheme::points * n_, stage_maps_.data(),
                reduced.data(), mesh_->blocks(), stages * n_, columns());
}

void Condensation::expand(const Vector& y, Vector& correction) const {
  multiply_right(stage_maps_.data(), y.data(), &correction[mesh_->head()], mesh_->blocks(), n_, columns());
}

}  // namespace arcfold
