#include "continuation/collocation/condensation.hpp"

#include "continuation/collocation/kernels.hpp"

namespace arcfold {
namespace {

constexpr int stages = GaussScheme::stages;

}  // namespace

Condensation::Condensation(const SharedProgram& program, Equation equation)
    : n_(program->states),
      k_(program->inputs - n_),
      is_adjoint_(equation == Equation::adjoint),
      field_(program),
      slopes_(field_.slopes(), field_.slopes() + n_ * (n_ + k_)),
      projection_(program) {
  for (Index i = 0; i < n_ && is_adjoint_; ++i) {
    for (Index j = 0; j < i; ++j) {
      std::swap(slopes_[i * (n_ + k_) + j], slopes_[j * (n_ + k_) + i]);
    }
  }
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

void Condensation::load_stages(const Vector& u, Index start, const Vector* forcing) {
  for (Index i = 0; i < n_; ++i) {
    for (Index stage = 0; stage < stages; ++stage) {
      lanes(field_.input(i))[is_adjoint_ ? stages - 1 - stage : stage] =
          lanes(u.data() + start)[(stage + 1) * n_ + i];
    }
  }
  if (forcing == nullptr) {
    return;
  }
  forcing_.resize(n_ * BatchField::width);
  forcing_rows_.resize(n_);
  for (Index i = 0; i < n_; ++i) {
    forcing_rows_[i] = &forcing_[i * BatchField::width];
    for (Index stage = 0; stage < stages; ++stage) {
      lanes(forcing_.data())[i * stages + stage] = lanes(forcing->data() + start)[(stage + 1) * n_ + i];
    }
  }
}

bool Condensation::linearise(const Mesh& mesh, const Vector& u, const Vector* forcing) {
  mesh_ = &mesh;
  resolves_growth_ = true;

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
  const double least_stiffness = StiffProjection::least_stiffness(n_);
  Eigen::Vector4d divergence = Eigen::Vector4d::Zero();
  for (Index b = 0; b < mesh.blocks(); ++b) {
    const Index first = b * lane_count;
    const Index start = mesh.index(first, 0, 0);
    load_stages(u, start, forcing);
    field_.evaluate();
    const Eigen::Vector4d durations = period * mesh.widths().segment<lane_count>(first);
    const Eigen::Vector4d divergence_before = divergence;
    LaneBlock block{n_,
                    k_,
                    forcing == nullptr ? field_.rates() : forcing_rows_.data(),
                    slopes_.data(),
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
    // One interval of each block is enough. The end of the orbit is left to the boundary conditions.
    if (const Index last = first + lane_count - 1;
        !is_adjoint_ && b + 1 < mesh.blocks() && stiffness_[last] > least_stiffness) {
      project_end(u, last, forcing);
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

void Condensation::project_end(const Vector& u, Index interval, const Vector* forcing) {
  const auto rows_in = [&](LaneBuffer& buffer, Index rows) {
    using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
    return Eigen::Map<Matrix, 0, Strides>(
        &buffer[interval / lane_count * rows * columns() * lane_count + interval % lane_count], rows,
        columns(), Strides(lane_count, columns() * lane_count));
  };
  maps_ = rows_in(stage_maps_, stages * n_);
  rows_in(transitions_, n_) += projection_.change_of_end(*mesh_, u, interval, maps_, forcing);
  resolves_growth_ = resolves_growth_ && !projection_.has_fast_growth();
}

void Condensation::replace(Index interval, const Matrix& maps, double added_divergence) {
  const Index rows = stages * n_;
  const Index block = interval / lane_count;
  for (Index r = 0; r < rows + n_; ++r) {
    double* row = r < rows ? &stage_maps_[(block * rows + r) * columns() * lane_count]
                           : &transitions_[(block * n_ + r - rows) * columns() * lane_count];
    for (Index c = 0; c < columns(); ++c) {
      row[c * lane_count + interval % lane_count] = maps(r, c);
    }
  }
  divergence_ += added_divergence;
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
