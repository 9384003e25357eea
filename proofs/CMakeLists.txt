arcfold_module(proofs
  SOURCES
    prove.cpp
    algebra/equations.cpp algebra/evaluator.cpp algebra/roots.cpp algebra/subdivision.cpp
    flow/chart.cpp flow/cycles.cpp flow/flow.cpp flow/series.cpp
    numbers/interval_matrix.cpp numbers/taylor_model.cpp numbers/wide.cpp
    plane/absorbing_box.cpp plane/basins.cpp plane/count.cpp plane/global_stability.cpp plane/transversal.cpp
    points/invariance.cpp points/special_points.cpp points/trivial_branch.cpp
  USES core results
  LIBRARIES Boost::headers Eigen3::Eigen fmt::fmt ${MPFI_LIBRARY} PkgConfig::MPFR)
target_include_directories(arcfold_proofs SYSTEM PRIVATE ${MPFI_INCLUDE_DIR})
