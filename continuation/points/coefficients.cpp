#include "continuation/points/describe.hpp"
#include "core/linear/precise_dense.hpp"
#include "normal_forms/bogdanov_takens.hpp"
#include "normal_forms/hopf.hpp"
#include "normal_forms/mode_interaction.hpp"
#include "normal_forms/zero_eigenvalue.hpp"

namespace arcfold {
namespace {

template <class T>
using List = std::vector<Coefficient<T>>;

template <class T>
List<T> at_zero_eigenvalue(const Expansion<T>& field, PointType type) {
  const auto form = zero_eigenvalue_form(field);
  if (type == PointType::cusp) {
    return {{"c", form.c}};
  }
  List<T> list{{"a", form.a}, {"w_f_p", form.w_f_p}, {"w_fxx_vv", 2 * form.a}};
  if (type == PointType::branch_point) {
    list.insert(list.end(), {{"w_fxp_v", form.w_fxp_v}, {"w_fxxx_vvv", form.w_fxxx_vvv}, {"c", form.c}});
  }
  return list;
}

template <class T>
List<T> at_hopf(const Expansion<T>& field, const T& omega, int order, double phase) {
  using std::acos;
  const auto form = hopf_form(field, field.mode({T(0), omega}), order, phase);
  const T rounding = 8 * field.field().noise();
  List<T> list{{"omega", form.omega()}, {"period", 2 * acos(T(-1)) / form.omega()}};
  if (field.point().size() > field.states()) {
    list.push_back({"speed", eigenvalue_slope(field, form.mode, 0).real()});
  }
  for (int k = 1; k <= order; ++k) {
    list.push_back(
        {"l" + std::to_string(k), form.lyapunov(k), rounding * form.term_size[k] / form.omega(), true});
  }
  for (int k = 1; k <= std::min(order, 2); ++k) {
    list.push_back({"c" + std::to_string(k), form.c[k].real(), rounding * form.term_size[k]});
    list.push_back({"c" + std::to_string(k) + "_imag", form.c[k].imag(), rounding * form.term_size[k]});
  }
  return list;
}

/// With a = 0, or with b = 0, the coefficients that remain after time is rescaled as well (Kuznetsov 2005).
template <class T>
List<T> at_double_zero(const Expansion<T>& field, const Singularity& point) {
  const bool is_degenerate = point.type == PointType::degenerate_bogdanov_takens;
  const auto form = bogdanov_takens_form(field, is_degenerate ? 4 : 2);
  const auto& a = form.a;
  const auto& b = form.b;
  List<T> list{{"a", a[2]}, {"b", b[2]}};
  if (!is_degenerate) {
    return list;
  }
  list.insert(list.end(), {{"a3", a[3]}, {"b3", b[3]}, {"a4", a[4]}, {"b4", b[4]}});
  if (point.b_vanishes) {
    list.push_back({"e", b[4] - a[3] * b[3] / a[2]});
  } else {
    list.push_back({"discriminant", b[2] * b[2] + 8 * a[3]});
    list.push_back({"e", b[3] - 3 * b[2] * a[4] / (5 * a[3])});
  }
  return list;
}

template <class T>
List<T> measure(Field<T>& rates, const Singularity& point, const VectorOf<T>& z, int order, double phase) {
  using std::sqrt;
  const Expansion<T> field(rates, z, point.scale);
  const auto omega = [&](Index block) { return T(sqrt(point.determinant(z, block))); };
  switch (point.type) {
    case PointType::fold:
    case PointType::branch_point:
    case PointType::cusp: return at_zero_eigenvalue(field, point.type);
    case PointType::bogdanov_takens:
    case PointType::degenerate_bogdanov_takens: return at_double_zero(field, point);
    case PointType::zero_hopf: {
      const auto form = zero_hopf_form(field, omega(0));
      return {{"omega", form.omega},
              {"b", form.b},
              {"c", form.c},
              {"e", form.e},
              {"s", T(form.b * form.c > 0 ? 1 : -1)},
              {"theta", form.theta}};
    }
    case PointType::double_hopf: {
      const auto form = double_hopf_form(field, omega(0), omega(1));
      return {{"omega1", form.omega1},
              {"omega2", form.omega2},
              {"p11", form.p11},
              {"p12", form.p12},
              {"p21", form.p21},
              {"p22", form.p22},
              {"theta", form.p12 / form.p22},
              {"delta", form.p21 / form.p11}};
    }
    default: return at_hopf(field, omega(0), order, phase);
  }
}

}  // namespace

template <class T>
List<T> coefficients_at(const Problem& problem, const Singularity& singularity, const VectorOf<T>& z,
                        const T& error, int order) {
  using std::abs;
  Field<T> rates(problem.system().plain());
  List<T> list = measure(rates, singularity, z, order, 0.0);
  for (int draw = 1; draw <= 2; ++draw) {
    VectorOf<T> moved = z;
    for (Index i = 0; i < problem.inputs(); ++i) {
      const bool is_pinned = i < problem.states() && singularity.face[i];
      const T blur = (error + 4 * std::numeric_limits<T>::epsilon()) * (singularity.scale[i] + abs(z[i]));
      moved[i] += is_pinned ? T(0) : T(blur * scatter(draw * z.size() + i));
    }
    const List<T> other = measure(rates, singularity, moved, order, 0.37 * draw);
    for (std::size_t k = 0; k < list.size(); ++k) {
      list[k].error += 8 * abs(other[k].value - list[k].value) + rates.noise() * abs(list[k].value);
    }
  }
  return list;
}

template List<double> coefficients_at(const Problem&, const Singularity&, const Vector&, const double&, int);
template List<Precise> coefficients_at(const Problem&, const Singularity&, const VectorOf<Precise>&,
                                       const Precise&, int);

}  // namespace arcfold
