arcfold_module(continuation
  SOURCES
    add_proofs.cpp diagram.cpp ecology.cpp inspect.cpp locate.cpp lyapunov.cpp orbit_diagram.cpp permanence.cpp
    resilience.cpp run_analysis.cpp sensitivity.cpp simulate.cpp
    chaos/exponents.cpp chaos/tangent_flow.cpp chaos/tangent_map.cpp
    collocation/adaptation.cpp collocation/collocation.cpp collocation/condensation.cpp collocation/crossings.cpp
    collocation/delay_reduction.cpp collocation/floquet.cpp collocation/interval_chain.cpp collocation/kernels.cpp
    collocation/mesh.cpp collocation/moving_mesh.cpp collocation/orbit_points.cpp collocation/segment_kernel.cpp
    collocation/shooting_solver.cpp collocation/single_cycle.cpp collocation/stage_solver.cpp
    collocation/stiff_projection.cpp collocation/variations.cpp
    cycles/attractors.cpp cycles/births.cpp cycles/connection_curve.cpp cycles/connection_guesses.cpp
    cycles/connection_points.cpp cycles/cycle_bifurcation_curve.cpp cycles/cycle_bifurcation_points.cpp
    cycles/cycle_curve.cpp cycles/cycle_family.cpp cycles/cycle_meshes.cpp cycles/damping.cpp cycles/families.cpp
    cycles/family_ends.cpp cycles/family_points.cpp
    cycles/family_rule.cpp cycles/lengths.cpp cycles/listing.cpp cycles/long_cycle_curve.cpp
    cycles/long_period.cpp cycles/multiple_hopf.cpp cycles/normal_form.cpp cycles/planar_part.cpp
    cycles/plane_curve.cpp cycles/projection_conditions.cpp cycles/recurrence.cpp cycles/responses.cpp
    cycles/return_map.cpp cycles/search.cpp
    delays/cycles.cpp
    engine/branch_checks.cpp engine/corrector.cpp engine/diagram_builder.cpp engine/events.cpp engine/explorer.cpp
    engine/overlap.cpp engine/path.cpp engine/segment.cpp engine/tabulate.cpp engine/tracer.cpp engine/user_points.cpp
    epidemics/new_infections.cpp epidemics/next_generation.cpp
    equilibria/bounded_curve.cpp equilibria/crossing.cpp equilibria/dense_algebra.cpp equilibria/distinct.cpp
    equilibria/equilibrium_branches.cpp equilibria/equilibrium_curve.cpp equilibria/equilibrium_points.cpp
    equilibria/equilibrium_rule.cpp equilibria/isolation.cpp equilibria/listing.cpp equilibria/refinement.cpp
    equilibria/sparse_algebra.cpp equilibria/sparse_search.cpp
    equilibrium_search/branch_and_prune.cpp equilibrium_search/face_field.cpp equilibrium_search/heuristic_search.cpp
    equilibrium_search/krawczyk.cpp equilibrium_search/multistart.cpp equilibrium_search/obstacles.cpp
    equilibrium_search/root_errors.cpp equilibrium_search/scales.cpp equilibrium_search/search.cpp
    equilibrium_search/shared_faces.cpp equilibrium_search/uniform_states.cpp
    forcing/period.cpp
    iterates/orbit.cpp iterates/orbit_rows.cpp
    maps/families.cpp maps/search.cpp
    patterns/dispersion.cpp
    points/branch_point.cpp points/coefficients.cpp points/defining_system.cpp points/delayed_hopf.cpp
    points/describe.cpp points/refine.cpp points/singularity.cpp points/sparse_crossing.cpp
    populations/blow_up.cpp populations/dying_out.cpp populations/extinction.cpp populations/invasion.cpp
    populations/outcome.cpp
    problem/arrays.cpp problem/kinds.cpp problem/monitor.cpp problem/outputs.cpp problem/periodic_states.cpp
    problem/presentation.cpp problem/problem.cpp problem/reassign.cpp problem/result_header.cpp problem/rounding.cpp
    problem/tasks.cpp problem/user_function.cpp
    reach/nonnegative.cpp reach/populations.cpp reach/reach.cpp
    spectra/chain.cpp spectra/characteristic.cpp spectra/exponents.cpp
    steps/from_cycle.cpp steps/from_point.cpp steps/from_state.cpp steps/jacobian.cpp steps/step.cpp steps/walk.cpp
    trajectories/basin.cpp trajectories/known_limit_sets.cpp trajectories/limit_set_finder.cpp trajectories/past.cpp
    trajectories/trajectory.cpp
    two_parameters/borders.cpp two_parameters/boundary_curve.cpp two_parameters/condition_curve.cpp
    two_parameters/crossing_curve.cpp two_parameters/cycle_bifurcations.cpp
    two_parameters/equilibrium_bifurcation_curve.cpp two_parameters/equilibrium_bifurcations.cpp
    two_parameters/extinction_curve.cpp two_parameters/kink_curve.cpp two_parameters/level_curve.cpp
    two_parameters/near_misses.cpp two_parameters/nested_cycles.cpp two_parameters/plane.cpp two_parameters/probes.cpp
    two_parameters/region_checks.cpp two_parameters/region_contents.cpp two_parameters/regions.cpp
    two_parameters/slivers.cpp two_parameters/turing_curve.cpp
  USES core models normal_forms proofs results
  LIBRARIES Boost::headers Eigen3::Eigen fmt::fmt PkgConfig::MPFR)

# No interval is computed in these, so they may round as they like.
set_source_files_properties(collocation/kernels.cpp collocation/segment_kernel.cpp collocation/stage_solver.cpp
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast SKIP_PRECOMPILE_HEADERS ON)
