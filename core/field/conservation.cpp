#include "field/conservation.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "field/field.hpp"
#include "graph/rewrite.hpp"
#include "linear/eigenvalues.hpp"
#include "linear/precise_dense.hpp"
#include "model/names.hpp"

namespace arcfold {
namespace {

/// The search is cubic in the size, and in extended precision.
constexpr Index most_states = 150;

/// The rates at unrelated points near u, one point to a row. Rows where they are undefined are zero. Unless
/// `moves_parameters`, they all have the parameters of u.
template <class T>
MatrixOf<T> sample_rates(const System& system, const Vector& u, bool moves_parameters = true) {
  Field<T> field(system.plain());
  MatrixOf<T> samples = MatrixOf<T>::Zero(2 * system.states() + 8, system.states());
  VectorOf<T> f;
  for (Index row = 0; row < samples.rows(); ++row) {
    // Near points suit steep rates, and far ones reach past kinks.
    const double spread = row % 2 == 0 ? 0.3 : 2.0;
    Vector point = u;
    const Index moved = moves_parameters ? u.size() : system.states();
    point.head(moved).array() *= (spread * scattered(u.size(), row).head(moved).array()).exp();
    field.rates(point.cast<T>(), f);
    if (f.template cast<double>().allFinite()) {
      samples.row(row) = f.transpose();
    }
  }
  return samples;
}

/// Gauss-Jordan elimination over the columns in `order`. Returns for each column the row of its pivot, or
/// -1 where it depends on earlier ones to within `tolerance`.
template <class T>
std::vector<Index> reduce(MatrixOf<T>& m, const std::vector<Index>& order, const T& tolerance) {
  using std::abs;
  std::vector<Index> pivot_rows(m.cols(), -1);
  const VectorOf<T> sizes = m.cwiseAbs().colwise().maxCoeff();
  Index rank = 0;
  for (const Index column : order) {
    Index row = 0;
    if (!(m.col(column).tail(m.rows() - rank).cwiseAbs().maxCoeff(&row) > tolerance * sizes[column])) {
      continue;
    }
    m.row(rank).swap(m.row(rank + row));
    const VectorOf<T> factors = m.col(column) / T(m(rank, column));
    for (Index i = 0; i < m.rows(); ++i) {
      if (i != rank) {
        m.row(i) -= factors[i] * m.row(rank);
      }
    }
    pivot_rows[column] = rank++;
  }
  return pivot_rows;
}

/// Whether there are enough rows to tell a dependence between the columns.
bool has_enough_rows(const MatrixOf<Precise>& samples) {
  return (samples.cwiseAbs().rowwise().maxCoeff().array() > Precise(0)).count() > samples.cols();
}

/// Whether the model has more laws at fixed parameters, away from the set ones which may be special, than it
/// has for all of them at once.
bool has_laws_of_each_value(const System& system, Vector u, const std::vector<Index>& order) {
  const Index free = system.inputs() - system.states();
  if (free == 0 || !system.kinks().empty()) {
    return false;
  }
  u.tail(free).array() *= 1 + 0.1 * scattered(free).array();
  if (Matrix rough = sample_rates<double>(system, u, false);
      std::ranges::count(reduce(rough, order, 1e-7), -1) == 0) {
    return false;
  }
  MatrixOf<Precise> fixed = sample_rates<Precise>(system, u, false);
  MatrixOf<Precise> moving = sample_rates<Precise>(system, u);
  return has_enough_rows(fixed) && has_enough_rows(moving) &&
         std::ranges::count(reduce(fixed, order, Precise(1e-120)), -1) >
             std::ranges::count(reduce(moving, order, Precise(1e-120)), -1);
}

/// Whether c.f = 0 also far from u. A kink can switch a flux off in a whole region, as max(0, x - 100) does,
/// and what is conserved there is not conserved beyond.
bool holds_far_away(const System& system, const Vector& u, const std::vector<Decimal>& coefficients) {
  const Vector c = Vector::NullaryExpr(system.states(), [&](Index i) { return coefficients[i].value(); });
  Field<double> field(system.plain());
  Vector f;
  Matrix jacobian;
  for (Index draw = 0; draw < 200; ++draw) {
    const double spread = static_cast<double>(draw) / 10;
    Vector point = u.array() * (spread * scattered(u.size(), draw).array()).exp();
    if (draw % 2 == 1) {
      point = point.cwiseProduct(scattered(u.size(), 200 + draw).cwiseSign());
    }
    field.linearise(point, f, jacobian);
    if (std::abs(c.dot(f)) > 1e-9 * c.cwiseAbs().dot(f.cwiseAbs() + jacobian.cwiseAbs() * point.cwiseAbs())) {
      return false;
    }
  }
  return true;
}

std::string formula_of(const std::vector<Decimal>& coefficients, const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const double c = coefficients[i].value();
    if (c == 0) {
      continue;
    }
    const std::string_view plus = text.empty() ? "" : " + ";
    const std::string_view minus = text.empty() ? "-" : " - ";
    text += fmt::format("{}{}{}", c < 0 ? minus : plus,
                        std::abs(c) == 1 ? "" : fmt::format("{:.10g}*", std::abs(c)), names[i]);
  }
  return text;
}

}  // namespace

Conservation::Conservation(const System& system, const Vector& start) : start_(start) {
  const Index n = system.states();
  const Model& model = system.model();
  if (n > most_states || system.plain()->is_callback()) {
    return;
  }
  Vector u(system.inputs());
  u.head(n) = start;
  for (Index j = n; j < u.size(); ++j) {
    u[j] = model.parameters()[system.plain()->free[j - n]].value.value();
  }
  const double largest = start.cwiseAbs().maxCoeff();
  for (Index j = 0; j < u.size(); ++j) {
    if (u[j] == 0) {
      u[j] = j < n && largest > 0 ? std::min(largest, 1.0) / 3 : 0.3;
    }
  }

  // The dependent columns come last, and a factored state would lose its invariant plane as a pivot.
  std::vector<Index> order(n);
  std::iota(order.rbegin(), order.rend(), 0);
  std::ranges::stable_partition(order, [&](Index i) { return system.plane(i) == Plane::factored; });
  has_moving_weights_ = has_laws_of_each_value(system, u, order);
  if (Matrix rough = sample_rates<double>(system, u);
      std::ranges::count(reduce(rough, order, 1e-7), -1) == 0) {
    return;
  }
  MatrixOf<Precise> samples = sample_rates<Precise>(system, u);
  const VectorOf<Precise> sizes = samples.cwiseAbs().colwise().maxCoeff();
  if (!has_enough_rows(samples)) {
    return;
  }
  const auto pivot_rows = reduce(samples, order, Precise(1e-120));

  const auto names = model.states();
  for (Index pivot = 0; pivot < n; ++pivot) {
    if (pivot_rows[pivot] >= 0) {
      continue;
    }
    Law law{pivot, std::vector<Decimal>(n), "total_" + names[pivot], {}, start[pivot]};
    law.coefficients[pivot] = 1.0;
    for (Index i = 0; i < n; ++i) {
      const Precise c =
          pivot_rows[i] < 0 ? Precise(0) : -samples(pivot_rows[i], pivot) / samples(pivot_rows[i], i);
      if (abs(c) * sizes[i] > 1e-110 * sizes[pivot]) {
        law.coefficients[i] = Decimal::parse(c.str(110)).value_or(0.0);
        law.total += law.coefficients[i].value() * start[i];
      }
    }
    if (!system.kinks().empty() && !holds_far_away(system, u, law.coefficients)) {
      continue;
    }
    while (has_parameter(model.definition(), law.name) || std::ranges::count(names, law.name) > 0) {
      law.name += "_";
    }
    law.formula = formula_of(law.coefficients, names);
    laws_.push_back(std::move(law));
  }
  // As fast as the model's own fastest mode, so that it adds no stiffness.
  for (const Complex& value : eigenvalues(Field<double>(system.plain()).jacobian(u).leftCols(n))) {
    relaxation_ = std::fmax(relaxation_, 1.37 * std::abs(value));
  }
  relaxation_ = relaxation_ > 0 ? relaxation_ : 1.0;
}

void Conservation::follow_start(const System& system, const std::vector<bool>& is_given,
                                const std::vector<std::string>& named) {
  const Definition& model = system.model().definition();
  const auto is_free = [&](NodeId id) {
    return model.graph[id].op == Op::parameter &&
           std::ranges::count(system.plain()->free, model.graph[id].k) > 0;
  };
  for (Law& law : laws_) {
    const auto is_its_name = [&](const std::string& name) {
      return model.ignores_case ? lower_case(name) == lower_case(law.name) : name == law.name;
    };
    for (Index i = 0; i < system.states() && std::ranges::none_of(named, is_its_name); ++i) {
      if (law.coefficients[i].value() != 0 && !is_given[i] &&
          std::ranges::any_of(subgraph(model.graph, model.states[i].initial), is_free)) {
        law.followed.push_back(i);
      }
    }
  }
}

Model Conservation::enforce(const Model& model) const {
  if (laws_.empty()) {
    return model;
  }
  Definition changed = model.definition();
  Graph& g = changed.graph;
  for (const Law& law : laws_) {
    NodeId excess = Graph::zero;
    if (law.followed.empty()) {
      excess = g.neg(g.parameter(std::ssize(changed.parameters)));
      changed.parameters.push_back({law.name, "the conserved total " + law.formula, law.total});
    }
    for (Index i = 0; i < std::ssize(changed.states); ++i) {
      NodeId term = g.state(i);
      if (!law.followed.empty()) {
        term = g.sub(term, std::ranges::count(law.followed, i) > 0 ? changed.states[i].initial
                                                                   : g.constant(start_[i]));
      }
      excess = g.add(excess, g.mul(g.constant(law.coefficients[i]), term));
    }
    NodeId& rate = changed.states[law.pivot].rate;
    rate = g.sub(rate, g.mul(g.constant(relaxation_), excess));
  }
  return Model(std::move(changed)).with(model.parameters());
}

std::vector<std::string> Conservation::descriptions() const {
  std::vector<std::string> texts;
  texts.reserve(laws_.size());
  for (const Law& law : laws_) {
    texts.push_back(law.followed.empty()
                        ? law.name + " = " + law.formula
                        : law.formula + " at its initial value, which follows the varied parameters");
  }
  return texts;
}

void Conservation::remove_artefacts(std::vector<Complex>& eigenvalues) const {
  for (Index law = 0; law < size() && !eigenvalues.empty(); ++law) {
    eigenvalues.erase(std::ranges::min_element(
        eigenvalues, {}, [this](const Complex& z) { return std::norm(z + relaxation_); }));
  }
}

}  // namespace arcfold
