arcfold_module(analysis
  SOURCES
    audit/audit.cpp audit/compare.cpp audit/fields.cpp audit/files.cpp audit/formula.cpp audit/illustrate.cpp
    audit/judge_bifurcation.cpp audit/judge_cycles.cpp audit/judge_equilibria.cpp audit/judge_formula.cpp
    audit/judge_trajectory.cpp audit/printed_number.cpp audit/read_paper.cpp audit/toml_tree.cpp
    audit/trial.cpp audit/wording.cpp
    portrait/basins.cpp portrait/course.cpp portrait/destinations.cpp portrait/dynamics.cpp portrait/orbits.cpp
    portrait/outlines.cpp portrait/planar.cpp portrait/portrait.cpp portrait/recorder.cpp portrait/space.cpp
    sweep/batch.cpp sweep/designs.cpp sweep/examiner.cpp sweep/header.cpp sweep/journal.cpp sweep/ledger.cpp
    sweep/outcome.cpp sweep/records.cpp sweep/regime.cpp sweep/row_layout.cpp sweep/set_file.cpp
    sweep/settings.cpp sweep/spelling.cpp sweep/sweep.cpp sweep/tally.cpp sweep/teamwork.cpp
  USES models continuation
  LIBRARIES Eigen3::Eigen fmt::fmt)

find_path(TOML_INCLUDE_DIR toml++/toml.h REQUIRED)
target_include_directories(arcfold_analysis SYSTEM PRIVATE ${TOML_INCLUDE_DIR})

# Each file in claims/ becomes a string in the library, in the order of docs/papers.md.
set(entries "")
foreach(name harvest stocking refuge partial_closure amensalism quadratic_mortality)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS claims/${name}.toml)
  file(READ claims/${name}.toml text)
  string(APPEND entries "{R\"toml(${text})toml\", \"${name}.toml\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/claims.inc CONTENT "@entries@" @ONLY)
target_include_directories(arcfold_analysis PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
