<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="arcfold audit" tests="4" failures="0" errors="0">
<testsuite name="Rosenzweig and MacArthur's model" tests="4" failures="0" errors="0">
<testcase classname="prey.ode" name="1. coexistence">
<system-out>confirmed
published: stable at x = 2/3, y = 5/9; total = 11/9
computed: stable focus at x = 0.666666666667, y = 0.555555555556; total = 1.22222222222; the greatest real part of an eigenvalue is -0.2667
repeat: arcfold equilibria prey.ode
</system-out>
</testcase>
<testcase classname="prey.ode" name="2. invasion">
<system-out>confirmed
published: an equilibrium at x = k, y = 0; invasion rates y = k/(1 + k) - 0.4
computed: saddle at x = 1, y = 0; y = 0.1
repeat: arcfold equilibria prey.ode
</system-out>
</testcase>
<testcase classname="prey.ode" name="3. roughly">
<system-out>confirmed
published: Hopf bifurcation at k = 2.4; to a relative tolerance of 0.05
computed: supercritical Hopf point at k = 2.33333333333 (x = 0.666666666667, y = 1.19047619048), l1 = -0.29982159
repeat: arcfold diagram prey.ode --vary k=2.26:2.54 --no-cycles --set k=2.4
</system-out>
</testcase>
<testcase classname="prey.ode" name="4. wrong on purpose">
<system-out>refuted
published: subcritical Hopf bifurcation at k = 7/3
computed: supercritical Hopf point at k = 2.33333333333 (x = 0.666666666667, y = 1.19047619048), l1 = -0.29982159
repeat: arcfold diagram prey.ode --vary k=2.21:2.46 --no-cycles --set k=2.3333333333333335
</system-out>
</testcase>
</testsuite>
<!-- arcfold 5340815b6cd9c465 -->
</testsuites>
