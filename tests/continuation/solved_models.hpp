#pragma once

#include "tests/continuation/expectations.hpp"

// Models whose equilibria or cycles have closed forms.
namespace arcfold::test {

/// With m = d + E, coexistence is at x = m / (1 - m) and y = (1 - x / k) (1 + x). It has a Hopf point at
/// m = (k - 1) / (k + 1), and a branch point at m = k / (k + 1).
inline Model fishery() {
  return ode(
      "#: box x=0:10, y=0:10;par k=8,d=0.2,E=0.2;x'=x*(1-x/k)-x*y/(1+x);y'=y*(x/(1+x)-d-E);aux "
      "yield=E*y;init x=1,y=1");
}

/// r' = r (a + b r^2 - r^4) and theta' = 1 + r^2. The cycles fold at a = -b^2 / 4.
inline Model bautin(const std::string& more = "") {
  return ode("#: box x=-3:3, y=-3:3;par a=0.2,b=1;s=x^2+y^2;g=a+b*s-s^2;x'=g*x-(1+s)*y;y'=g*y+(1+s)*x;" +
             more);
}

/// The unit circle is a cycle of period 2 pi. The states (u, v) across it have the given linear rates.
inline Model across_circle(const std::string& u, const std::string& v) {
  return ode("par p=0,q=0;x'=x*(1-x^2-y^2)-y;y'=y*(1-x^2-y^2)+x;u'=" + u + "-u*(u^2+v^2);v'=" + v +
             "-v*(u^2+v^2);init x=1,u=0.1");
}

}  // namespace arcfold::test
