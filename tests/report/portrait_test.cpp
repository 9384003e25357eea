#include "arcfold/json.hpp"
#include "arcfold/plot.hpp"
#include "arcfold/report.hpp"
#include "tests/report/support.hpp"

using namespace arcfold;

namespace {

/// x' = -x, y' = -y for x < 1/4 in the unit square; the rest is in no basin.
Result sketch(const std::string& x = "x") {
  Result result{.analysis = "portrait",
                .model = {.name = "sketch", .states = {x, "y"}},
                .settings = {.box = {{"y", 0, 1}, {x, 0, 1}}},
                .equilibria = {{.state = {{x, 0}, {"y", 0}}, .kind = "stable node"}},
                .columns = {{"equilibrium", {0, 7}}, {"leaves", {0, 1}}, {"share", {0.25, 0.75}}}};
  result.branches = {
      {.kind = "flow", .columns = {{"y", {0.5}}, {x, {0.125}}, {"y'", {-0.5}}, {x + "'", {-0.125}}}},
      {.kind = "nullcline", .columns = {{"y", {0, 1}}, {x, {0, 0}}, {x + "'", {0, 0}}}},
      {.kind = "trajectory",
       .ends = {BranchEnd{"start"}, BranchEnd{"equilibrium", "equilibrium 1"}},
       .columns = {{"t", {0, 9}}, {x, {0.125, 0}}, {"y", {0.5, 0}}}},
      {.kind = "basin", .columns = {{"y", {0, 1, 1, 0}}, {x, {0, 0, 0.25, 0.25}}}},
      {.kind = "basin", .columns = {{"y", {0, 1, 1, 0}}, {x, {0.25, 0.25, 1, 1}}}}};
  return result;
}

}  // namespace

TEST_CASE("a portrait is drawn and told, and is the same when read back") {
  const Result result = sketch();
  const std::string figure = to_svg(result);
  CHECK_HOLDS(figure, "Basin of (0, 0): 25.0%");
  CHECK_HOLDS(figure, "Leaves the box: 75.0%");
  CHECK_HOLDS(figure, "Nullcline of ");
  CHECK(to_svg(from_json(to_json(result), "saved")) == figure);
  CHECK_HOLDS(to_text(result), "from (0.125, 0.5) to equilibrium 1");
  CHECK_HOLDS(to_text(result), "25.0%  Basin of (0, 0)");
}

TEST_CASE("basins show only in their own plane") {
  CHECK(holds(to_svg(sketch(), {.x = "x", .y = {"y"}}), "evenodd"));
  CHECK(!holds(to_svg(sketch(), {.x = "t"}), "evenodd"));
}

TEST_CASE("markup in a portrait's names stays text") {
  const Result result = sketch("<script>&");
  CHECK(!holds(to_svg(result), "<script>"));
  CHECK(!holds(to_html(result), "<script>&"));
}

TEST_CASE("a region has no cycle found only where cycles were sought") {
  Result result{.analysis = "diagram", .regions = {{.cycles_sought = CyclesSought::all}}};
  CHECK_HOLDS(to_text(result), "no cycle found");
  result.regions[0].cycles_sought = CyclesSought::none;
  CHECK(!holds(to_text(result), "no cycle found"));
}

TEST_CASE("regions too close to tell apart are enlarged") {
  Result result{
      .analysis = "diagram",
      .settings = {.vary = {{"p", 0, 1}, {"q", 0, 1}}},
      .regions = {{.parameters = {{"p", 0.5}, {"q", 0.5}}}, {.parameters = {{"p", 0.7}, {"q", 0.51}}}}};
  CHECK(!holds(to_svg(result), "Enlarged"));
  result.regions[1].parameters[0].value = 0.51;
  CHECK(holds(to_svg(result), "Enlarged"));
}
