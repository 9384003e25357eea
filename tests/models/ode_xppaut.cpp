#include "tests/models/reading.hpp"

namespace arcfold::test {
namespace {

/// Checks the first rate at the start in both readings, and that both warn of the line.
void check_readings(std::string_view text, int line, double usual, double in_xppaut) {
  INFO(std::string(text));
  for (const bool follows : {false, true}) {
    const Model model = ode(text, {.as_xppaut = follows});
    CHECK(start_rates(model)[0] == (follows ? in_xppaut : usual));
    REQUIRE(model.definition().warnings.size() == 1);
    CHECK(model.definition().warnings[0].starts_with("m.ode:" + std::to_string(line) + ":"));
  }
}

TEST_CASE("XPPAUT groups operators otherwise") {
  check_readings("x'=2^3^2", 1, 512, 64);
  check_readings("x'=2*3>4", 1, 1, 0);
  check_readings("x'=3-1>1", 1, 1, 3);
  check_readings("x'=-1<0", 1, 1, 0);
  check_readings("x'=1|0+1", 1, 1, 2);
  check_readings("x'=if(1+1>1)then(5)else(6)", 1, 5, 5);
  check_readings("x[1..1]'=[j-2]^2", 1, 1, -1);
}

TEST_CASE("XPPAUT reads only the number that starts a value") {
  check_readings("x'=a\npar a=1/4", 2, 0.25, 1);
  check_readings("x'=a\npar a=sqrt(4)", 2, 2, 0);
  check_readings("x'=a\npar a= 2", 2, 2, 0);
  check_readings("x'=x\nx(0)=1/4", 2, 0.25, 1);
  check_readings("x'=x\nx(0)= -5", 2, -5, 0);
  check_readings("x'=y\ny'=0\ninit x=1;y=2", 3, 2, 0);
  CHECK(ode("par a=\u22122\nx'=a", as_xppaut).parameter("a") == 0);
}

TEST_CASE("XPPAUT is particular about spaces and comments") {
  check_readings("par v=7\nf(u, v)=v\nx'=f(1,2)", 2, 2, 7);
  check_readings("x'=x\n# the rate \\alpha\ninit x=3", 2, 3, 0);
  check_readings("x'=x\ninit x=1 # x=2", 2, 1, 2);
  check_readings("x'=x\ndy / dt=1\ninit x=3", 2, 3, 0);
  CHECK(ode("par a=2 # b=3\nx'=a", as_xppaut).parameter("b") == 3);
  CHECK(start_rates(ode("x'=2 3", as_xppaut)) == Values{23});
  CHECK(ode("par a=1\nx'=a\n@ parmax = 5", as_xppaut).definition().default_vary.empty());
  CHECK(ode("par a=1\nx'=a\n@ parmax = 5").definition().default_vary.at(0).upper == 5);
}

TEST_CASE("a variable may be used before its definition") { check_readings("u=w+1\nw=2\nx'=u", 1, 3, 3); }

TEST_CASE("a statement that is put aside as a comment takes its continuation with it") {
  CHECK(start_rates(ode("# x'=1+\\\n-2\nx'=3")) == Values{3});
}

TEST_CASE("nothing is said where the readings agree") {
  const Model model = ode("par a=50; b=+1e-3 # slow\nx'=-x^2+(a>1&b<2)*(x^2)^3\nx(0)= 5\n# C:\\data\n\ndone");
  CHECK(model.definition().warnings.empty());
}

TEST_CASE("warnings are few, however large the file") {
  CHECK(ode("x[1..500]'=2^3^2").definition().warnings.size() == 1);
  CHECK(ode("x'=1\n" + repeat("init x=1/2\n", 500)).definition().warnings.size() == 51);
}

}  // namespace
}  // namespace arcfold::test
