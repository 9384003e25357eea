arcfold_module(continuation
  SOURCES
    diagram.cpp inspect.cpp locate.cpp simulate.cpp single_steps.cpp
    census/branch_and_prune.cpp census/census.cpp census/face_field.cpp census/krawczyk.cpp census/multistart.cpp
    census/root_errors.cpp census/angles.cpp census/obstacles.cpp census/rummage.cpp census/scales.cpp
    curves/cycle_loci.cpp curves/cycle_locus.cpp curves/nested_cycles.cpp curves/plane.cpp curves/regions.cpp
    curves/borders.cpp curves/region_contents.cpp curves/singular_curve.cpp curves/singular_curves.cpp
    cycles/adaptation.cpp cycles/births.cpp cycles/collocation.cpp cycles/condensation.cpp cycles/cycle_curve.cpp
    cycles/continuum.cpp cycles/families.cpp cycles/family_curve.cpp cycles/family_ends.cpp
    cycles/floquet.cpp cycles/kernels.cpp cycles/long_period.cpp cycles/mesh.cpp
    cycles/periodic_solver.cpp cycles/recurrence.cpp cycles/return_map.cpp cycles/search.cpp cycles/stage_solver.cpp
    equilibria/bounded_curve.cpp equilibria/classify.cpp equilibria/equilibrium_branches.cpp
    equilibria/equilibrium_curve.cpp equilibria/equilibrium_points.cpp equilibria/distinct.cpp equilibria/isolation.cpp
    points/atlas.cpp points/branch_point.cpp points/coefficients.cpp points/defining_system.cpp
    points/describe.cpp points/outputs.cpp points/refine.cpp points/singularity.cpp
    problem/account.cpp problem/arrays.cpp problem/monitor.cpp problem/problem.cpp problem/reassign.cpp
    problem/summary.cpp problem/tasks.cpp
    reach/nonnegative.cpp reach/reach.cpp
    sparse/crossing.cpp sparse/sparse_branches.cpp sparse/sparse_census.cpp sparse/sparse_curve.cpp
    sparse/sparse_points.cpp
    tracer/curve.cpp tracer/events.cpp tracer/segment.cpp tracer/tabulate.cpp tracer/tracer.cpp
  USES core normal_forms results
  LIBRARIES Boost::headers Eigen3::Eigen fmt::fmt PkgConfig::MPFR)

# No interval is computed in these, so they may round as they like.
set_source_files_properties(cycles/kernels.cpp cycles/stage_solver.cpp PROPERTIES
  COMPILE_OPTIONS -ffp-contract=fast SKIP_PRECOMPILE_HEADERS ON)
