#include "core/sparse/multifrontal.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

#include "core/numbers/lanes.hpp"

namespace arcfold {
namespace {

int place_in(const std::vector<int>& rows, int row) {
  return static_cast<int>(std::ranges::lower_bound(rows, row) - rows.begin());
}

/// The stored length of a column with this many rows: whole groups of lanes.
Index padded(Index rows) { return (rows + lane_count - 1) / lane_count * lane_count; }

/// Fronts with fewer pivots work on the solution itself, and the others on a copy of their rows of it.
constexpr Index few_pivots = 3;

}  // namespace

MultifrontalLu::MultifrontalLu(const SparseMatrix& a, std::span<const int> order)
    : order_(order.begin(), order.end()), diagonal_(a.cols()) {
  std::vector<int> rank(order.size());
  for (int k = 0; k < a.cols(); ++k) {
    rank[order[k]] = k;
  }
  std::vector<std::vector<int>> below(order.size());
  for_each_entry(a, [&](int i, int j, int /*k*/) {
    if (i != j) {
      below[std::min(rank[i], rank[j])].push_back(std::max(rank[i], rank[j]));
    }
  });
  group_columns(std::move(below));

  std::vector<int> front_of;
  Index size = 0;
  for (int f = 0; f < std::ssize(fronts_); ++f) {
    front_of.insert(front_of.end(), fronts_[f].pivots, f);
    fronts_[f].offset = std::exchange(size, size + fronts_[f].pivots * padded(std::ssize(fronts_[f].rows)));
    largest_front_ = std::max(largest_front_, std::ssize(fronts_[f].rows));
  }
  lower_.setZero(size);
  upper_.setZero(size);
  for (Front& front : fronts_) {
    const auto rest = std::span(front.rows).subspan(front.pivots);
    front.parent = rest.empty() ? -1 : front_of[rest.front()];
    for (const int row : rest) {
      front.rows_in_parent.push_back(place_in(fronts_[front.parent].rows, row));
    }
  }
  for_each_entry(a, [&](int i, int j, int k) {
    Front& front = fronts_[front_of[std::min(rank[i], rank[j])]];
    front.entries.push_back({k, place_in(front.rows, rank[i]), place_in(front.rows, rank[j])});
  });
}

/// `below` has the rows under the diagonal in each column of A + A^T. Eliminating a column passes its rows on
/// to the column of the first of them, its parent. A parent that comes next joins the front of its child, if
/// that adds few zeros to the front.
void MultifrontalLu::group_columns(std::vector<std::vector<int>> below) {
  Index zeros = 0;
  for (int j = 0; j < std::ssize(below); ++j) {
    std::vector<int> rows = std::move(below[j]);
    std::ranges::sort(rows);
    rows.erase(std::ranges::unique(rows).begin(), rows.end());
    if (!rows.empty()) {
      below[rows.front()].insert(below[rows.front()].end(), rows.begin() + 1, rows.end());
    }
    const auto joins = [&](const Front& front) {
      const Index rest = std::ssize(front.rows) - front.pivots;
      zeros += front.pivots * (std::ssize(rows) + 1 - rest);
      return rest > 0 && front.rows[front.pivots] == j && zeros <= 8 + front.pivots * std::ssize(rows) / 8;
    };
    if (fronts_.empty() || !joins(fronts_.back())) {
      fronts_.emplace_back();
      zeros = 0;
    }
    Front& front = fronts_.back();
    front.rows.resize(front.pivots++);
    front.rows.push_back(j);
    front.rows.insert(front.rows.end(), rows.begin(), rows.end());
  }
}

/// Stores the front's part of the factors, and leaves the Schur complement in the rest of `dense`.
bool MultifrontalLu::eliminate(const Front& front, Matrix& dense) {
  constexpr double largest_multiplier = 100;
  const Index m = dense.rows();
  const Index k = front.pivots;
  using Panel = Eigen::Map<Matrix, Eigen::Unaligned, Eigen::OuterStride<>>;
  Panel lower(lower_.data() + front.offset, m, k, padded(m));
  Panel upper(upper_.data() + front.offset, m, k, padded(m));
  // Crout's order: each pivot's column and row take all the earlier pivots' terms at once.
  for (Index p = 0; p < k; ++p) {
    auto column = lower.col(p).tail(m - p);
    auto row = upper.col(p).tail(m - p);
    column = dense.col(p).tail(m - p);
    row = dense.row(p).tail(m - p);
    if (p > 0) {
      column.noalias() -= lower.bottomLeftCorner(m - p, p) * upper.row(p).head(p).transpose();
      row.noalias() -= upper.bottomLeftCorner(m - p, p) * lower.row(p).head(p).transpose();
    }
    const double pivot = diagonal_[front.rows[p]] = column[0];
    if (!(largest_multiplier * std::abs(pivot) > column.lpNorm<Eigen::Infinity>())) {
      return false;
    }
    column *= 1 / pivot;
  }
  dense.bottomRightCorner(m - k, m - k).noalias() -=
      lower.bottomRows(m - k) * upper.bottomRows(m - k).transpose();
  for (Index p = 0; p < k; ++p) {
    upper.col(p).tail(m - p) *= 1 / upper(p, p);
    lower(p, p) = upper(p, p) = 0.0;
  }
  return true;
}

bool MultifrontalLu::factorise(const double* entries, const Vector& row_sizes) {
  row_factors_ = row_sizes(order_).cwiseInverse();
  // A front takes memory from when its first child adds to it until its own elimination.
  std::vector<Matrix> open(fronts_.size());
  const auto dense_of = [&](Index f) -> Matrix& {
    const Index m = std::ssize(fronts_[f].rows);
    return open[f].size() > 0 ? open[f] : open[f].setZero(m, m);
  };
  for (Index f = 0; f < std::ssize(fronts_); ++f) {
    const Front& front = fronts_[f];
    Matrix dense = std::move(dense_of(f));
    for (const Entry& entry : front.entries) {
      dense(entry.row, entry.column) += entries[entry.position] * row_factors_[front.rows[entry.row]];
    }
    if (!eliminate(front, dense)) {
      return false;
    }
    const std::vector<int>& places = front.rows_in_parent;
    for (Index j = 0; j < std::ssize(places); ++j) {
      double* const to = dense_of(front.parent).col(places[j]).data();
      const double* from = &dense(front.pivots, front.pivots + j);
      for (const int place : places) {
        to[place] += *from++;
      }
    }
  }
  return true;
}

ARCFOLD_VECTORISED void MultifrontalLu::solve_lower(const Vector& factor, Vector& x, Vector& work) const {
  double* const local = work.data();
  for (const Front& front : fronts_) {
    const Index m = std::ssize(front.rows);
    const int* const rows = front.rows.data();
    const double* column = factor.data() + front.offset;
    if (front.pivots < few_pivots) {
      for (Index p = 0; p < front.pivots; ++p, column += padded(m)) {
        const double known = x[rows[p]];
        for (Index i = p + 1; i < m; ++i) {
          x[rows[i]] -= known * column[i];
        }
      }
      continue;
    }
    for (Index i = 0; i < m; ++i) {
      local[i] = x[rows[i]];
    }
    for (Index p = 0; p < front.pivots; ++p, column += padded(m)) {
      const double known = local[p];
      for (Index i = (p + 1) / lane_count * lane_count; i < m; i += lane_count) {
        *lanes(local + i) -= known * *lanes(column + i);
      }
    }
    for (Index i = 0; i < m; ++i) {
      x[rows[i]] = local[i];
    }
  }
}

ARCFOLD_VECTORISED void MultifrontalLu::solve_upper(const Vector& factor, Vector& x, Vector& work) const {
  double* const local = work.data();
  for (const Front& front : std::views::reverse(fronts_)) {
    const Index m = std::ssize(front.rows);
    const Index k = front.pivots;
    const int* const rows = front.rows.data();
    // The rows that are known already are summed in lanes, and only the front's own pivots one by one.
    const Index first = k < few_pivots ? m : std::min(padded(k), m);
    for (Index i = first; i < m; ++i) {
      local[i] = x[rows[i]];
    }
    for (Index p = k - 1; p >= 0; --p) {
      const double* const row = factor.data() + front.offset + p * padded(m);
      Lanes sums{};
      for (Index i = first; i < m; i += lane_count) {
        sums += *lanes(row + i) * *lanes(local + i);
      }
      double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
      for (Index i = first - 1; i > p; --i) {
        sum += row[i] * x[rows[i]];
      }
      x[rows[p]] -= sum;
    }
  }
}

/// L and the transpose of U are stored alike, so the transposed system only exchanges them.
void MultifrontalLu::solve_in_place(double* b, bool transposed) const {
  const Index n = diagonal_.size();
  Vector x(n);
  for (Index i = 0; i < n; ++i) {
    x[i] = transposed ? b[order_[i]] : b[order_[i]] * row_factors_[i];
  }
  Vector work = Vector::Zero(padded(largest_front_));
  solve_lower(transposed ? upper_ : lower_, x, work);
  x.array() /= diagonal_.array();
  solve_upper(transposed ? lower_ : upper_, x, work);
  for (Index i = 0; i < n; ++i) {
    b[order_[i]] = transposed ? x[i] * row_factors_[i] : x[i];
  }
}

}  // namespace arcfold
