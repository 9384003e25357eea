#include "core/sparse/sparse_field.hpp"

#include "core/graph/execute.hpp"

namespace arcfold {

SparseField::SparseField(SharedProgram program)
    : program_(std::move(program)),
      slots_(prepare_slots<double>(program_->tape)),
      rates_(states()),
      parameter_slopes_(Matrix::Zero(states(), program_->inputs - states())) {
  const auto zero = static_cast<Slot>(slots_.size());
  slots_.push_back(0.0);
  std::vector<Eigen::Triplet<Slot>> sources;
  sources.reserve(states() + program_->entries.size());
  for (Index i = 0; i < states(); ++i) {
    sources.emplace_back(i, i, zero);
  }
  Index output = states();
  for (const Partial& entry : program_->entries) {
    if (const Slot slot = program_->tape.outputs[output++]; entry.column < states()) {
      sources.emplace_back(entry.row, entry.column, slot);
    }
  }
  Eigen::SparseMatrix<Slot> pattern(states(), states());
  pattern.setFromTriplets(sources.begin(), sources.end(), [](Slot /*earlier*/, Slot later) { return later; });
  sources_.assign(pattern.valuePtr(), pattern.valuePtr() + pattern.nonZeros());
  jacobian_ = pattern.cast<double>();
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
  std::ranges::transform(sources_, jacobian_.valuePtr(), [this](Slot slot) { return slots_[slot]; });
  Index output = states();
  for (const Partial& entry : program_->entries) {
    if (entry.column >= states()) {
      parameter_slopes_(entry.row, entry.column - states()) = slots_[program_->tape.outputs[output]];
    }
    ++output;
  }
  return std::isfinite(rates_.sum() + entries_of(jacobian_).sum() + parameter_slopes_.sum());
}

}  // namespace arcfold
