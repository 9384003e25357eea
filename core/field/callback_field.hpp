#pragma once

#include <vector>

#include "core/field/callback_profile.hpp"

namespace arcfold {

/// What `Field` does for a callback, which offers values only. It calls the callback within the bounds of its
/// profile alone, and extends the rates smoothly beyond them.
class CallbackField {
 public:
  /// It borrows both. The workspace starts empty, and must always serve the same program.
  CallbackField(const Program& program, std::vector<double>& workspace);

  void rates(const double* u, double* f);
  /// The Jacobian is written column by column.
  void linearise(const double* u, double* f, double* jacobian);

  [[nodiscard]] Vector rates(const Vector& u);
  [[nodiscard]] Matrix jacobian(const Vector& u);
  [[nodiscard]] Matrix jacobian_slope(const Vector& u, const Vector& v);
  [[nodiscard]] Matrix series(const Matrix& path);

  /// Column j of the Jacobian, by differences with this step.
  [[nodiscard]] Vector slope(const Vector& u, Index j, double step);
  /// For each rate, its size together with its change over the size of u. Noise is a share of this.
  [[nodiscard]] Vector terms(const Vector& u);

 private:
  void call(const double* x, double* f);
  void rates_inside(const double* x, double* f);
  [[nodiscard]] double extrapolated_quotient(const double* x, Index i);
  void extended_rates(const double* x, double* f);
  void difference(Index j, double step, const double* f, double* column);
  void one_sided_difference(Index j, double step, const double* f, double* column);
  void difference_beside_kink(Index j, double step, const double* f, double* column);
  [[nodiscard]] const double* rates_beside(Index j, double offset);
  [[nodiscard]] bool use_given_jacobian(const double* f, double* jacobian);
  [[nodiscard]] bool is_inside(const double* x) const;
  void set_state(const double* u);
  [[nodiscard]] Vector lengths(const Vector& u) const;

  const Program& program_;
  const CallbackProfile& profile_;
  Index n_;
  Index inputs_;
  bool is_state_inside_ = false;

  // Parts of the workspace. Each stage of an evaluation has its own point and rates.
  double* parameters_;
  double* state_;
  double* reflected_;
  double* off_plane_;
  double* beside_rates_;
  double* reflected_rates_;
  double* off_plane_rates_;
  double* partial_sums_;
};

}  // namespace arcfold
