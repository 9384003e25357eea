#include <cmath>
#include <numbers>
#include <numeric>

#include <doctest/doctest.h>

#include "continuation/two_parameters/regions.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

double area_of(const Polyline& ring) {
  double twice = 0.0;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    twice += ring[i - 1][0] * ring[i][1] - ring[i][0] * ring[i - 1][1];
  }
  return twice / 2;
}

/// Whether a ray to the right crosses the rings an odd number of times.
bool encloses(const PlaneRegion& region, const PlanePoint& p) {
  bool is_inside = false;
  for (const Polyline& ring : region.outline) {
    for (std::size_t i = 1; i < ring.size(); ++i) {
      const PlanePoint& a = ring[i - 1];
      const PlanePoint& b = ring[i];
      if ((a[1] > p[1]) != (b[1] > p[1]) && p[0] < std::lerp(a[0], b[0], (p[1] - a[1]) / (b[1] - a[1]))) {
        is_inside = !is_inside;
      }
    }
  }
  return is_inside;
}

/// The area of each region, in rising order. Each outline must be closed, and hold its own sample alone.
std::vector<double> areas_of(const std::vector<Polyline>& lines) {
  const auto regions = cut_regions(lines, 1e-7);
  std::vector<double> areas;
  for (const PlaneRegion& region : regions) {
    areas.push_back(0.0);
    for (const Polyline& ring : region.outline) {
      CHECK(ring.front() == ring.back());
      CHECK((area_of(ring) > 0) == (&ring == region.outline.data()));
      areas.back() += area_of(ring);
    }
    for (const PlaneRegion& other : regions) {
      CHECK(encloses(region, other.sample) == (&other == &region));
    }
  }
  std::ranges::sort(areas);
  return areas;
}

void check_areas(const std::vector<Polyline>& lines, const std::vector<double>& expected) {
  const auto areas = areas_of(lines);
  REQUIRE(areas.size() == expected.size());
  for (std::size_t i = 0; i < areas.size(); ++i) {
    CHECK(areas[i] == near(expected[i], 1e-9));
  }
}

}  // namespace

TEST_CASE("outlines have the areas of their regions, with holes and without loose ends") {
  const Polyline upright{{0.25, 0}, {0.25, 1}};
  const Polyline outer{{0.2, 0.2}, {0.8, 0.2}, {0.8, 0.8}, {0.2, 0.8}, {0.2, 0.2}};
  const Polyline inner{{0.4, 0.4}, {0.6, 0.4}, {0.5, 0.6}, {0.4, 0.4}};
  check_areas({upright, {{0, 0.4}, {1, 0.4}}}, {0.1, 0.15, 0.3, 0.45});
  check_areas({upright, upright, {{0, 0}, {1, 0}}, {{1, 0.2}, {1, 0.7}}}, {0.25, 0.75});
  check_areas({{{0, 0}, {1, 1}}, {{0, 1}, {1, 0}}, {{0.5, 0}, {0.5, 0.5}}}, {0.125, 0.125, 0.25, 0.25, 0.25});
  check_areas({outer, inner, {{0, 0.5}, {0.3, 0.5}}}, {0.02, 0.34, 0.64});
  CHECK(cut_regions({outer, inner}, 1e-4).front().outline.size() == 2);
  const auto whole = cut_regions({{{0.5, 0}, {0.5, 0.6}}}, 1e-4);
  CHECK(whole.front().outline.size() == 1);
  CHECK(area_of(whole.front().outline.front()) == near(1.0, 1e-12));
}

TEST_CASE("the regions of curves that cross in many places tile the square") {
  for (int trial = 1; trial <= 20; ++trial) {
    std::vector<Polyline> lines(5);
    for (int k = 0; k < 5; ++k) {
      for (int i = 0; i <= 40; ++i) {
        const double s = i / 40.0;
        const double wave = 0.5 + 0.45 * std::sin((3 + k + 0.37 * trial) * s + trial * k);
        lines[k].push_back(k % 2 == 0 ? PlanePoint{s, wave} : PlanePoint{wave, s});
      }
    }
    const auto areas = areas_of(lines);
    CHECK(std::accumulate(areas.begin(), areas.end(), 0.0) == near(1.0, 1e-9));
  }
}

TEST_CASE("a diagram gives the outline of a region with a hole in its own parameters") {
  // The origin is unstable within an ellipse with half axes 1 and 2.
  const Result result =
      diagram(ode("par p=0, q=0; g = 1 - p^2 - q^2/4 - x^2 - y^2; x' = g*x - y; y' = x + g*y"),
              {.vary = {{"p", -2, 3}, {"q", -3, 3}}, .box = {{"x", -2, 2}, {"y", -2, 2}}, .cycles = false});
  REQUIRE(result.regions.size() == 2);
  for (const Regime& region : result.regions) {
    const auto areas = list_of(region.outline, [](const Table& table) {
      return area_of(list_of(positions_below(std::ssize(table[0].values)), [&](Index i) {
        return PlanePoint{column_of(table, "p")[i], column_of(table, "q")[i]};
      }));
    });
    const bool is_outside = region.equilibria.at(0).stability == Stability::stable;
    REQUIRE(areas.size() == (is_outside ? 2 : 1));
    CHECK(areas.front() == near(is_outside ? 30.0 : 2 * std::numbers::pi, 5e-3));
    CHECK(areas.back() == near((is_outside ? -2 : 2) * std::numbers::pi, 5e-3));
  }
}

}  // namespace arcfold::test
