// The normal forms of cycles, their codimension-two points, and special points that lie close together.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "support/constants.hpp"
#include "tests/continuation/expectations.hpp"

namespace arcfold::test {
namespace {

using enum PointType;

/// The unit circle in (x, y) is a cycle of period 2 pi. The plane (u, v) makes half a turn as an orbit goes
/// round it. In the frame that turns along, with the coordinates (a, b), the rates are A a + B b and C a + D
/// b. The definitions may use aa = a^2 and e = a^2 + b^2.
Model twisted(const std::string& definitions) {
  return ode(
      "#: box x=-2:2,y=-2:2,u=-2:2,v=-2:2;e=u^2+v^2;aa=(e+x*(u^2-v^2)+2*y*u*v)/2;" + definitions +
      ";mean=(A+D)/2;spin=(C-B+1)/2;r=x*(A-D)/2-y*(B+C)/2;s=y*(A-D)/2+x*(B+C)/2;"
      "x'=x*(1-x^2-y^2)-y;y'=y*(1-x^2-y^2)+x;u'=(mean+r)*u+(s-spin)*v;v'=(s+spin)*u+(mean-r)*v;init x=1");
}

/// The same cycle. The plane (u, v) turns at the rate w, and grows at the rate g. Both may use e = u^2 + v^2.
Model spiralling(const std::string& definitions) {
  return ode("#: box x=-2:2,y=-2:2,u=-2:2,v=-2:2;e=u^2+v^2;" + definitions +
             ";x'=x*(1-x^2-y^2)-y;y'=y*(1-x^2-y^2)+x;u'=g*u-w*v;v'=g*v+w*u;init x=1");
}

/// r' = r g and theta' = 1, where g may use s = r^2.
Model radial(const std::string& growth) {
  return ode("#: box x=-2:2,y=-2:2;par p=0,q=0;s=x^2+y^2;g=" + growth + ";x'=g*x-y;y'=g*y+x");
}

Options without_doublings(std::vector<Range> ranges) {
  Options options{.vary = std::move(ranges)};
  options.budget.switching_depth = 0;
  return options;
}

TEST_CASE("the cubic coefficients of a period doubling and of a torus are those of their closed forms") {
  for (const double k : {0.7, -0.4}) {
    CAPTURE(k);
    const std::string criticality = k > 0 ? "supercritical" : "subcritical";
    // One turn takes a to -a (1 - 2 pi k a^2).
    const SpecialPoint flip =
        only_point(diagram(twisted(fmt::format("par p=0;A=p-({})*aa-e^2;B=0;C=0;D=-1", k)),
                           without_doublings({{"p", -0.01, 0.02}})),
                   period_doubling);
    CHECK(flip.coefficient("c") == near(2 * pi * k, 1e-6));
    CHECK(flip.criticality == criticality);
    // With a unit eigenvector, e = 2 |z|^2.
    const SpecialPoint ring =
        only_point(diagram(spiralling(fmt::format("par p=0;g=p-({})*e-e^2;w=0.37+e", k)),
                           {.vary = {{"p", -0.01, 0.02}}}),
                   torus);
    CHECK(ring.coefficient("d") == near(-4 * pi * k, 1e-6));
    CHECK(ring.coefficient("angle") == near(2 * pi * 0.37, 1e-7));
    CHECK(ring.criticality == criticality);
  }
}

TEST_CASE("a curve of torus bifurcations has its resonances and its Chenciner point") {
  const Model model = spiralling("par p=0,q=0;g=q-p^2+(p-0.29)*e-e^2;w=p+e/7");
  const Result result = diagram(model, {.vary = {{"p", 0.22, 0.36}, {"q", 0, 0.2}}});
  check_in_plane(result, resonance_1_4, 0.25, 0.0625);
  check_in_plane(result, chenciner, 0.29, 0.0841);
  check_in_plane(result, resonance_1_3, 1.0 / 3, 1.0 / 9);
}

TEST_CASE("folds of cycles meet in a cusp, which is located too") {
  const Model model = radial("p-0.1+(q-0.2)*(s-1)-(s-1)^3");
  const Result result = diagram(model, {.vary = {{"p", -0.1, 0.3}, {"q", 0, 0.6}}});
  check_no_doubts(result);
  check_in_plane(result, cycle_cusp, 0.1, 0.2);
  check_in_plane(locate(model.with({{"p", 0.11}, {"q", 0.23}}), {.type = cycle_cusp, .free = {"p", "q"}}),
                 cycle_cusp, 0.1, 0.2);
}

TEST_CASE("folds of the doubled cycles begin at a generalised period doubling") {
  // The doubled cycles have p + (q - 0.1) a^2 - a^4 = 0, and fold at 4 p = -(q - 0.1)^2.
  const Result result = diagram(twisted("par p=0,q=0;A=p+(q-0.1)*aa-aa^2;B=0;C=0;D=-1"),
                                {.vary = {{"p", -0.05, 0.03}, {"q", -0.1, 0.4}}});
  check_in_plane(result, generalised_period_doubling, 0.0, 0.1);
  const Table& folds = only_branch(result, "LPC").columns;
  CHECK(std::ranges::max(folds[1].values) == near(0.4));
  for (std::size_t row = 0; row < folds[0].values.size(); ++row) {
    CHECK(std::abs(4 * folds[0].values[row] + std::pow(folds[1].values[row] - 0.1, 2)) < 1e-7);
  }
}

TEST_CASE("a torus curve ends on a curve of period doublings, and on one of folds") {
  // The multipliers are -exp(2 pi z), with z^2 - (q - 0.1) z - (p - 0.2) / 10 = 0.
  const Model flips = twisted("par p=0.1,q=0.1;A=-e;B=1;C=(p-0.2)/10;D=q-0.1-e");
  const Options plane{.vary = {{"p", 0.1, 0.3}, {"q", 0, 0.2}}};
  const Result torus_curve = branches_from(
      flips, locate(flips.with({{"p", 0.15}}), {.type = torus, .free = {"q"}}).points.at(0), plane);
  check_in_plane(torus_curve, resonance_1_2, 0.2, 0.1);
  const Result both = branches_from(flips, only_point(torus_curve, resonance_1_2), plane);
  CHECK(std::ranges::max(only_branch(both, "PD").columns[0].values) == near(0.2, 1e-7));

  // Circles lie where z = 0 and p - 0.1 + (q - 0.2) s + s^2 = 0, with s = r^2 - 1.
  const Model folds =
      ode("#: box x=-2:2,y=-2:2,z=-1:1;par p=0,q=0;s=x^2+y^2-1;x'=z*x-y;y'=z*y+x;"
          "z'=p-0.1+(q-0.2)*s+s^2-s*z;init x=0.8");
  check_in_plane(diagram(folds, {.vary = {{"p", 0, 0.2}, {"q", -0.2, 0.5}}}), resonance_1_1, 0.1, 0.2);
}

TEST_CASE("a fold and a period doubling meet in a fold-flip point") {
  // The circles r^2 = 1 + s with s^2 = p have the multiplier -exp(2 pi (q - 0.1 + s)).
  const Model model =
      ode("#: box x=-2:2,y=-2:2,u=-2:2,v=-2:2;par p=0.05,q=0;r=sqrt(x^2+y^2+1e-30);s=x^2+y^2-1;g=p-s^2;"
          "m=(q-1.1+s)/2-u^2-v^2;h=(q+0.9+s)/2;x'=g*x-y;y'=g*y+x;"
          "u'=(m+h*x/r)*u+(h*y/r-0.5)*v;v'=(h*y/r+0.5)*u+(m-h*x/r)*v;init x=1.1");
  const Result result =
      branches_from(model, locate(model, {.type = period_doubling, .free = {"q"}}).points.at(0),
                    {.vary = {{"p", -0.1, 0.1}, {"q", -0.3, 0.4}}});
  check_in_plane(result, fold_flip, 0.0, 0.1);
}

TEST_CASE("a predator that is rare on a cycle, but can always invade, has no branch point") {
  // Without y, the growth rate of y is k, so no multiplier of that face passes 1.
  const Model model =
      ode("#: box x=0:30,y=0:30,z=0:30;par k=0.114;f=0.351*x/(1+0.829*x);"
          "x'=0.711*x*(1-x/2.11)-1.008*x*y-0.021*x/(0.0553+x)-f*z;y'=k*y*(1-y/(0.783*x));z'=(f-0.0156)*z;"
          "init x=0.209,y=0.354,z=0.447");
  const Result result = diagram(model, {.vary = {{"k", 0.08, 0.28}}});
  CHECK(result.points_of(cycle_branch_point).empty());
  CHECK(std::ranges::count(result.branches, "cycle", &Branch::kind) == 2);
  check_no_doubts(result);
}

TEST_CASE("the error of a huge multiplier does not push another through 1 beside a Hopf point") {
  // The circles r^2 = p have the multipliers exp(-4 pi p / 1000) and exp(10 pi).
  const Model model =
      ode("#: box x=-2:2,y=-2:2,z=-2:2;par p=0;g=(p-x^2-y^2)/1000;x'=g*x-y;y'=g*y+x;z'=5*z+x");
  const Result result = diagram(model, {.vary = {{"p", -0.5, 1}}});
  CHECK(result.points.size() == 1);
  const Branch& family = only_branch(result, "cycle");
  for (std::size_t row = 0; row < family.spectra.size(); ++row) {
    CHECK(family.spectra[row].at(1).real() ==
          near(std::exp(-4e-3 * pi * family.columns[0].values[row]), 1e-9));
  }
}

TEST_CASE("a stiff doubled family has no fold where it ends in a supercritical doubling") {
  const Model model =
      ode("#: box x=0:30,y=0:30,z=0:30;par k=0.102;f=1.02*x^2/(1+0.906*x^2);g=0.215*y/(1+1.53*y);"
          "x'=0.871*x*(1-x/4.86)-f*y-0.0654*x/(0.314+x);y'=(0.496*f-k)*y-g*z;z'=(g-0.0102)*z;"
          "init x=0.302,y=0.689,z=0.767");
  for (const double first : {0.0285, 0.04, 0.06, 0.09, 0.12, 0.14}) {
    CAPTURE(first);
    const Result result = diagram(model, {.vary = {{"k", first, 0.261}}});
    CHECK(only_point(result, period_doubling).criticality == "supercritical");
    CHECK(result.points.back().type == period_doubling);
  }
}

TEST_CASE("cycles with huge multipliers are not called stable beside a fold at which those change sign") {
  const Model model =
      ode("#: box x=0:30,y=0:30,z=0:30;par k=1.18;w=x/1.0519;f=0.34*x/(1+1.71*x);"
          "x'=k*x*(1-x/1.58)*x/(x+0.247)-1.41*y*w/(1+0.648*w)-f*z;y'=0.157*y*(1-y/(0.467*x+0.0947));"
          "z'=(f-0.0499-0.01*z)*z;init x=0.397,y=0.809,z=0.319");
  long huge = 0;
  const Result result = diagram(model, {.vary = {{"k", 0.552, 4.2}}});
  for (const Branch& branch : result.branches) {
    for (std::size_t row = 0; branch.kind == "cycle" && row < branch.spectra.size(); ++row) {
      if (column_of(branch.columns, "multiplier")[row] > 1e6 && branch.columns[0].values[row] < 2.51) {
        ++huge;
        CHECK(column_of(branch.columns, "unstable")[row] == 1);
      }
    }
  }
  CHECK(huge > 10);
}

TEST_CASE("branch points of cycles form a curve") {
  const Model model =
      ode("#: box x=-2:2,y=-2:2,z=-2:2;par p=0.5,q=0.3;s=x^2+y^2;x'=(p-s)*x-y;y'=x+(p-s)*y;"
          "w=z+0.3*x;z'=w*(s-q^2-w^2)-0.3*((p-s)*x-y);init x=0.5");
  const Result result = diagram(model, {.vary = {{"p", 0.05, 1}, {"q", 0.3, 0.9}}});
  CHECK(std::ranges::count(result.branches, "LPC", &Branch::kind) == 0);
  const Table& curve = only_branch(result, "BPC").columns;
  CHECK(std::abs(curve[1].values.back() - curve[1].values.front()) == near(0.6));
  for (std::size_t row = 0; row < curve[0].values.size(); ++row) {
    CHECK(curve[0].values[row] == near(std::pow(curve[1].values[row], 2), 1e-7));
  }
}

TEST_CASE("special points within one step are told apart") {
  // The cycles lie on p = h(s), with h' = (s - 0.02) (s - 0.03) (s - 0.06).
  const auto h = [](double s) { return s * (s * (s * (s / 4 - 0.11 / 3) + 0.0018) - 0.000036); };
  const Result folds =
      diagram(radial("p-s*(s*(s*(s/4-0.11/3)+0.0018)-0.000036)"), {.vary = {{"p", -0.6, 0.9}}});
  check_points(folds, {{"LPC", h(0.06)}, {"LPC", h(0.02)}, {"LPC", h(0.03)}, {"H", 0.0}}, 1e-5);

  const double half_width = 0.004 * std::sqrt(std::log(3.0));
  check_points(diagram(radial("3*exp(-((p+0.21)/0.004)^2)-1-s"), {.vary = {{"p", -1, 1}}}),
               {{"H", -0.21 - half_width}, {"H", -0.21 + half_width}});
  check_points(branches("par p=1;x'=x*(x-(p-0.3)^2)", {"p", -1, 1.2}, {{"x", -1, 3}}), {{"BP", 0.3}}, 1e-6);
}

TEST_CASE("two multipliers that pass -1 together are seen") {
  const Result result =
      diagram(twisted("par p=0;A=p-0.1-e;B=0;C=0;D=p-0.1-e"), without_doublings({{"p", -0.2, 0.3}}));
  CHECK(only_point(result, period_doubling).parameter("p") == near(0.1, 1e-7));
}

TEST_CASE("cycles leave a Hopf point at which two pairs cross together") {
  // Either oscillator swings alone, with r^2 = p. Both together have r^2 = p / 3, and they lock their phases.
  const Result result =
      diagram(ode("#: box x=-2:2,y=-2:2,u=-2:2,v=-2:2;par p=0;s=x^2+y^2;e=u^2+v^2;k=(x*u+y*v)/2;"
                  "x'=(p-s-2*e)*x-y+k*u;y'=(p-s-2*e)*y+x+k*v;u'=(p-e-2*s)*u-v+k*x;v'=(p-e-2*s)*v+u+k*y"),
              without_doublings({{"p", -0.5, 0.6}}));
  std::vector<double> shares;
  for (const Branch& branch : result.branches) {
    if (branch.kind == "cycle" && branch.ends[0].reason == "H") {
      shares.push_back(std::pow(std::max(column_of(branch.columns, "x_max").back(),
                                         column_of(branch.columns, "u_max").back()),
                                2) /
                       0.6);
    }
  }
  // In phase, the last terms add r^2 / 2 to the rate of growth. A quarter turn apart, they vanish.
  for (const double share : {1.0, 1 / 2.5, 1 / 3.0}) {
    CAPTURE(share);
    CHECK(std::ranges::any_of(shares, [&](double each) { return each == near(share, 1e-6); }));
  }
}

}  // namespace
}  // namespace arcfold::test
