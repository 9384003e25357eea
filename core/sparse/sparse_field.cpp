#include "core/sparse/sparse_field.hpp"

#include "core/graph/execute.hpp"
#include "support/lists.hpp"

namespace arcfold {

Vector SparseJacobian::operator*(const Vector& x) const {
  const Vector product = bordered.leftCols(states) * x;
  return borders() == 0
             ? product
             : Vector((product + bordered.rightCols(borders()) * product.tail(borders())).head(states));
}

Matrix SparseJacobian::dense() const {
  const Matrix all = bordered;
  return all.topLeftCorner(states, states) +
         all.topRightCorner(states, borders()).lazyProduct(all.bottomLeftCorner(borders(), states));
}

SparseField::SparseField(SharedProgram program)
    : program_(std::move(program)),
      slots_(prepare_slots<double>(program_->tape)),
      rates_(states()),
      parameter_slopes_(Matrix::Zero(states(), program_->inputs - states())) {
  const Index size = states() + std::ssize(program_->shared);
  const auto zero = static_cast<Slot>(slots_.size());
  slots_.insert(slots_.end(), {0.0, -1.0});
  std::vector<Eigen::Triplet<Slot>> sources;
  sources.reserve(size + program_->entries.size());
  for (Index i = 0; i < size; ++i) {
    sources.emplace_back(i, i, i < states() ? zero : zero + 1);
  }
  Index output = states();
  for (const Partial& entry : program_->entries) {
    if (const Slot slot = program_->tape.outputs[output++]; entry.column < states()) {
      sources.emplace_back(entry.row, entry.column, slot);
    } else if (entry.column >= program_->inputs) {
      sources.emplace_back(entry.row, entry.column - parameter_slopes_.cols(), slot);
    }
  }
  Eigen::SparseMatrix<Slot> pattern(size, size);
  pattern.setFromTriplets(sources.begin(), sources.end(), [](Slot /*earlier*/, Slot later) { return later; });
  sources_.assign(pattern.valuePtr(), pattern.valuePtr() + pattern.nonZeros());
  jacobian_ = {pattern.cast<double>(), states(), list_of(program_->shared, &SharedQuantity::is_excess)};
}

const Vector& SparseField::evaluate(const Vector& u) {
  std::copy_n(u.data(), program_->inputs, slots_.begin());
  execute(program_->tape.head(), slots_.data());
  for (Index i = 0; i < states(); ++i) {
    rates_[i] = slots_[program_->tape.outputs[i]];
  }
  return rates_;
}

bool SparseField::linearise(const Vector& u) {
  evaluate(u);
  execute(program_->tape.tail(), slots_.data());
  std::ranges::transform(sources_, jacobian_.bordered.valuePtr(), [this](Slot slot) { return slots_[slot]; });
  Index output = states();
  for (const Partial& entry : program_->entries) {
    if (entry.column >= states() && entry.column < program_->inputs) {
      parameter_slopes_(entry.row, entry.column - states()) = slots_[program_->tape.outputs[output]];
    }
    ++output;
  }
  return jacobian_.is_finite() && std::isfinite(rates_.sum() + parameter_slopes_.sum());
}

}  // namespace arcfold
