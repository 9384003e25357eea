arcfold_module(continuation
  SOURCES
    diagram.cpp inspect.cpp locate.cpp simulate.cpp single_steps.cpp
    equilibrium_search/branch_and_prune.cpp equilibrium_search/search.cpp equilibrium_search/face_field.cpp equilibrium_search/krawczyk.cpp equilibrium_search/multistart.cpp
    equilibrium_search/root_errors.cpp equilibrium_search/periodic_states.cpp equilibrium_search/obstacles.cpp equilibrium_search/heuristic_search.cpp equilibrium_search/scales.cpp
    two_parameters/cycle_bifurcations.cpp two_parameters/cycle_bifurcation_curve.cpp two_parameters/nested_cycles.cpp two_parameters/plane.cpp two_parameters/regions.cpp
    two_parameters/borders.cpp two_parameters/region_contents.cpp two_parameters/equilibrium_bifurcation_curve.cpp two_parameters/equilibrium_bifurcations.cpp
    collocation/adaptation.cpp cycles/births.cpp collocation/collocation.cpp collocation/condensation.cpp cycles/cycle_curve.cpp
    cycles/continuum.cpp cycles/families.cpp cycles/cycle_family.cpp cycles/family_ends.cpp
    collocation/floquet.cpp collocation/kernels.cpp cycles/long_period.cpp collocation/mesh.cpp
    collocation/periodic_solver.cpp cycles/recurrence.cpp cycles/return_map.cpp cycles/search.cpp collocation/stage_solver.cpp
    equilibria/bounded_curve.cpp equilibria/classify.cpp equilibria/equilibrium_branches.cpp
    equilibria/equilibrium_curve.cpp equilibria/equilibrium_points.cpp equilibria/distinct.cpp equilibria/isolation.cpp
    engine/diagram_builder.cpp points/branch_point.cpp points/coefficients.cpp points/defining_system.cpp
    points/describe.cpp points/outputs.cpp points/refine.cpp points/singularity.cpp
    problem/result_header.cpp problem/arrays.cpp problem/monitor.cpp problem/problem.cpp problem/reassign.cpp
    problem/large_model_columns.cpp problem/tasks.cpp
    trajectories/known_limit_sets.cpp trajectories/limit_set_finder.cpp trajectories/trajectory.cpp
    reach/nonnegative.cpp reach/reach.cpp
    sparse/crossing.cpp sparse/sparse_branches.cpp sparse/sparse_census.cpp sparse/sparse_curve.cpp
    sparse/sparse_points.cpp
    engine/curve.cpp engine/events.cpp engine/segment.cpp engine/tabulate.cpp engine/tracer.cpp
  USES core normal_forms results
  LIBRARIES Boost::headers Eigen3::Eigen fmt::fmt PkgConfig::MPFR)

# No interval is computed in these, so they may round as they like.
set_source_files_properties(collocation/kernels.cpp collocation/stage_solver.cpp PROPERTIES
  COMPILE_OPTIONS -ffp-contract=fast SKIP_PRECOMPILE_HEADERS ON)
