#include <cmath>
#include <numbers>

#include "tests/models/reading.hpp"

namespace arcfold::test {
namespace {

/// A formula at x = 2 and y = -3.
double value(const std::string& formula) { return ode("x'=" + formula + "\ny'=0").rates(Values{2, -3})[0]; }

TEST_CASE("operators have their usual precedence") {
  CHECK(value("1+x*3-4/x") == 5);
  CHECK(value("8/x/x") == 2);
  CHECK(value("1-x-y") == 2);
  CHECK(value("-x^2") == -4);
  CHECK(value("x**3**2") == 512);
  CHECK(value("x^-1*3") == 1.5);
  CHECK(value("x*-y") == 6);
  CHECK(value("+x - -y") == -1);
  CHECK(value("1.5e1 + .5 + 2. + 1E-1*10") == 18.5);
  CHECK(value("x\u00D7y\u22121;") == -7);
}

TEST_CASE("conditions are 1 or 0") {
  CHECK(value("(x<2) + 2*(x<=2) + 4*(x>2) + 8*(x>=2) + 16*(x==2) + 32*(x!=2)") == 26);
  CHECK(value("(y<2) + 2*(y<=2) + 4*(y>2) + 8*(y>=2) + 16*(y==2) + 32*(y!=2)") == 35);
  CHECK(value("(x&y) + 2*(x&(x-2)) + 4*((x-2)|y) + 8*not(x) + 16*not(x-2)") == 21);
  CHECK(value("x>1 || y>0 && y>1") == 1);
  CHECK(value("1 + IF (y>0) THEN (10) ELSE (if(x)then(20)else(30))*2") == 41);
  CHECK(value("if(y>0)then(ln(y))else(7)") == 7);
}

TEST_CASE("built-in functions") {
  CHECK(value("heav(x-2) + 2*heav(y)") == 1);
  CHECK(value("sign(x-2) + 2*sign(y)") == -2);
  CHECK(value("mod(y,x) + 10*mod(-1,3)") == 21);
  CHECK(value("flr(y/x) + 10*ceil(y/x)") == -12);
  CHECK(value("min(x,y)*max(x,y)*abs(y)") == -18);
  CHECK(value("log(exp(x)) + ln(exp(y)) + log10(50*x)") == near(1));
  CHECK(value("atan2(x,-x)") == near(0.75 * std::numbers::pi));
  CHECK(value("sin(pi/6)*x + cos(PI/y) + tan(pi/4)") == near(2.5));
  CHECK(value("asinh(sinh(y)) + acosh(cosh(x)) + atanh(tanh(1/x))") == near(-0.5));
  CHECK(value("erfc(1/x)") == near(std::erfc(0.5)));
  CHECK(value("pow(x,3) + sqrt(8*x)") == 12);
}

TEST_CASE("sums and shifts") {
  CHECK(value("sum(1,3)of(i')") == 6);
  CHECK(value("sum(1,0)of(x)") == 0);
  CHECK(value("sum(1,3) of (sum(1,i')of(x*i'))") == 20);
  CHECK(value("sum(0,1)of((i'+1)*shift(x,i'))") == -4);
  CHECK(value("sum(0,2)of(if(i'>0)then(shift(x,i'-1))else(0))") == -1);
  CHECK(start_rates(ode("par a=3,b=5\nf(u)=u*i'\nx'=sum(0,1)of(f(shift(a,i')))")) == Values{5});
}

TEST_CASE("switches that the file settles leave no kink") {
  const Model model = ode("num on=0.3\nx'=heav(on)*mod(7,3)*x^flr(9/4) + if(on>1)then(abs(x))else(0)");
  CHECK(formula_text(model.definition(), model.definition().states[0].rate) == "x^2");
}

TEST_CASE("functions may precede what they use, and their arguments hide other names") {
  CHECK(start_rates(ode("f(x,t)=x-t*g(a)\nx'=f(10,x)\ng(a)=a+b\npar a=1,b=2\ninit x=2")) == Values{4});
  CHECK(start_rates(ode("pow(u)=u+1\npar max=2\nx'=pow(max(max,5))")) == Values{6});
}

}  // namespace
}  // namespace arcfold::test
