arcfold_room(core
  SOURCES
    field/batch_field.cpp field/chart.cpp field/conservation.cpp field/differences.cpp field/enclosure.cpp field/field.cpp
    field/natural_sizes.cpp field/system.cpp
    graph/derivative.cpp graph/graph.cpp graph/removable.cpp graph/rewrite.cpp graph/series.cpp graph/tape.cpp
    graph/divided_difference.cpp graph/survey.cpp
    linear/eigenvalues.cpp linear/lu.cpp linear/singular_vectors.cpp
    model/constant_value.cpp model/formulas.cpp model/model.cpp model/names.cpp model/record.cpp
    numbers/decimal.cpp numbers/interval.cpp
    parallel/in_order.cpp
    solvers/flow.cpp solvers/integrator.cpp solvers/root_solver.cpp
  LIBRARIES Boost::headers Eigen3::Eigen fmt::fmt PkgConfig::MPFR
    SUNDIALS::cvode SUNDIALS::kinsol SUNDIALS::nvecserial SUNDIALS::sunlinsolklu SUNDIALS::KLU
    $<LINK_ONLY:OpenMP::OpenMP_CXX>)

# Only this file sees OpenMP. Eigen would otherwise start threads of its own, and round by their number.
set_source_files_properties(parallel/in_order.cpp PROPERTIES
  COMPILE_FLAGS "${OpenMP_CXX_FLAGS}" SKIP_PRECOMPILE_HEADERS ON)
target_include_directories(arcfold_core SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR})
