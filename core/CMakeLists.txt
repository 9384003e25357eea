arcfold_module(core
  SOURCES
    field/batch_field.cpp field/log_transform.cpp field/conservation.cpp field/linear_relations.cpp
    field/callback_field.cpp field/callback_noise.cpp field/callback_profile.cpp field/enclosure.cpp field/field.cpp
    field/invariant_plane.cpp field/natural_sizes.cpp field/pieces.cpp field/poles.cpp field/sign_guards.cpp
    field/system.cpp field/time_stops.cpp
    graph/batch.cpp graph/derivative.cpp graph/graph.cpp graph/removable.cpp graph/rewrite.cpp graph/tape.cpp
    graph/divided_difference.cpp graph/enclose.cpp graph/expanded.cpp graph/survey.cpp
    linear/eigenvalues.cpp linear/exponential.cpp linear/lu.cpp linear/singular_vectors.cpp
    model/box.cpp model/frozen.cpp model/kinds.cpp
    model/formulas.cpp model/model.cpp model/names.cpp model/record.cpp model/table.cpp
    numbers/decimal.cpp numbers/interval.cpp
    parallel/in_order.cpp
    solvers/bdf.cpp solvers/fehlberg.cpp solvers/integrator.cpp solvers/jumps.cpp solvers/root_solver.cpp
    solvers/error_floors.cpp solvers/solution_series.cpp solvers/taylor.cpp
    sparse/arnoldi.cpp sparse/multifrontal.cpp sparse/near_band.cpp
    sparse/crowded_spectrum.cpp sparse/nearest_eigenvalues.cpp sparse/rightmost.cpp sparse/sector.cpp
    sparse/sparse_field.cpp sparse/sparse_lu.cpp sparse/sparse_root.cpp sparse/winding.cpp
  USES support
  LIBRARIES Boost::headers Eigen3::Eigen fmt::fmt PkgConfig::MPFR
    SUNDIALS::cvode SUNDIALS::kinsol SUNDIALS::nvecserial SUNDIALS::KLU
    Threads::Threads)

# Eigen would otherwise start threads of its own, and round by their number.
target_compile_definitions(arcfold_core PRIVATE EIGEN_DONT_PARALLELIZE)
