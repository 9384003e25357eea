#include <doctest/doctest.h>

#include "results/csv/files.hpp"
#include "results/text/printable.hpp"
#include "tests/results/samples.hpp"

using namespace arcfold;

namespace {

std::string file_names(const Result& result) {
  std::string names;
  for (const OutputFile& file : csv_files(result)) {
    names += file.name + " ";
  }
  return names;
}

}  // namespace

TEST_CASE("a table is a header and rows of numbers") {
  const Table table{{"p", {0.1, 1e-20, samples::undefined}},
                    {"x_1", {-2, samples::infinity, -samples::infinity}}};
  CHECK(to_csv(table) == "p,x_1\n0.1,-2\n1e-20,Inf\nNaN,-Inf\n");
}

TEST_CASE("names stay text in a spreadsheet") {
  CHECK(to_csv({{"a,b"}, {"say \"x\""}, {"two\nlines"}, {"#1"}}) == R"("a,b","say ""x""","two lines","#1")"
                                                                    "\n");
  CHECK(to_csv({{"=1+1"}, {"\t@A1"}, {"-x"}, {"+x"}, {"x-y"}}) == R"("'=1+1","' @A1","'-x","'+x","x-y")"
                                                                  "\n");
}

TEST_CASE("points share columns, and a coefficient does not overwrite a state of its name") {
  const Result result{.points = {{.parameters = {{"p", 0.5, "0.5000000000000000000000"}},
                                  .state = {{"a", 1}},
                                  .coefficients = {{"a", 2}}},
                                 {.type = PointType::cycle_fold,
                                  .parameters = {{"p", 3}},
                                  .coefficients = {{"period", 4}},
                                  .note = "a, b"}}};
  CHECK(csv_files(result).at(0).content ==
        "type,p,a,kind,criticality,note,a_,period\n"
        "LP,0.5000000000000000000000,1,,,,2,NaN\n"
        "LPC,3,NaN,,,\"a, b\",NaN,4\n");
}

TEST_CASE("the columns of release 0.1 come first, even where an earlier row fills others") {
  const Cycle cycle{.multiplier = -1,
                    .min = {{"x", 1}, {"x", 7}},
                    .max = {{"x", 3}, {"x", 9}},
                    .mean = {{"x", 2}, {"x", 8}}};
  const Result result{
      .model = {.states = {"x"}},
      .points = {{.type = PointType::period_doubling, .parameters = {{"p", 1}}, .cycle = cycle},
                 {.parameters = {{"p", 2}}, .state = {{"x", 4}}, .outputs = {{"x", 5}}}}};
  CHECK(csv_files(result).at(0).content ==
        "type,p,kind,criticality,note,x,multiplier,x_min,x_max,x_mean,x_min_,x_max_,x_mean_,x_\n"
        "PD,1,,,,NaN,-1,1,3,2,7,9,8,NaN\n"
        "LP,2,,,,4,NaN,NaN,NaN,NaN,NaN,NaN,NaN,5\n");
}

TEST_CASE("each list that a result fills gets a file") {
  CHECK(file_names(samples::one_parameter()) ==
        "points.csv branches.csv branch_1.csv branch_2.csv orbits_2.csv marks.csv special_orbits.csv "
        "variables.csv ");
  CHECK(file_names(samples::nested_cycles()) ==
        "equilibria.csv cycles.csv cycle_1.csv cycle_2.csv variables.csv ");
  CHECK(file_names(samples::time_series()) == "trajectory.csv variables.csv ");
  CHECK(csv_files(samples::two_parameters()).at(1).content ==
        "alpha,m1,equilibria,stable_equilibria,cycles,stable_cycles,complete,doubtful\n"
        "-0.5,-0.25,1,1,0,0,1,0\n0.5,0,1,0,1,1,1,0\n-0.09,0.85,1,1,2,1,1,0\n");
}

TEST_CASE("regions count nothing that is unreachable or was not sought, and lists mark the unreachable") {
  Result plane = samples::two_parameters();
  plane.regions[0].cycles_sought = CyclesSought::none;
  plane.regions[0].complete = false;
  plane.regions[0].equilibria.clear();
  plane.regions[1].cycles_sought = CyclesSought::stable;
  plane.regions[2].equilibria[0].unreachable = plane.regions[2].cycles[1].unreachable = true;
  CHECK(csv_files(plane).at(1).content.ends_with(
      "\n-0.5,-0.25,NaN,NaN,NaN,NaN,0,0\n0.5,0,1,0,NaN,1,1,0\n-0.09,0.85,0,0,1,0,1,0\n"));
  const Result census{.equilibria = {{.state = {{"x", 1}}}, {.state = {{"x", -1}}, .unreachable = true}}};
  CHECK(csv_files(census).at(0).content == "x,kind,proved,unreachable\n1,,0,0\n-1,,0,1\n");
}

TEST_CASE("printable text cannot command a terminal") {
  CHECK(printable("α₁ = 𝛼") == "α₁ = 𝛼");
  CHECK(printable("a\x1b[2J\r\nb\x7f") == "a\\x1b[2J  b\\x7f");
  CHECK(printable("\u009b\u2028") == "\\u009b\\u2028");
  CHECK(printable("caf\xe9 \xed\xa0\x80") == "caf\\xe9 \\xed\\xa0\\x80");
}
