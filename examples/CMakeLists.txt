# Each example is also a test: what it prints must match the pattern.
function(arcfold_example name pattern)
  add_executable(example_${name} ${name}.cpp)
  arcfold_flags(example_${name})
  target_link_libraries(example_${name} PRIVATE arcfold::arcfold)
  add_test(NAME example_${name} COMMAND example_${name} ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(example_${name} PROPERTIES
    TIMEOUT 600 PASS_REGULAR_EXPRESSION "${pattern}" FAIL_REGULAR_EXPRESSION "Sanitizer;runtime error")
endfunction()

arcfold_example(recorded_model "^Hopf point at k = 3, supercritical, l1 = -")
arcfold_example(callback_model "^The stock collapses at quota = 125\n$")
arcfold_example(model_file "stable node[^\n]*\n?[^\n]*x = 0.6666666667, y = 0.6666666667" competition.ode)
arcfold_example(observer "Stopped after 20 steps, with 1 branch kept")
arcfold_example(two_cycles "^l1 = 0 at p = 1.16342, q = 0.60785, .*a stable cycle.*an unstable cycle")
arcfold_example(turing_fear "^Turing point at d = 28.4167, pitchfork\n$")
arcfold_example(step_by_step "l1 = 0 at p = 1.16342, q = 0.60785\nThe curve of kind LPC reaches p = 2 .*3 branches, 0 doubts")

set(ARCFOLD_PROGRAM $<TARGET_FILE:arcfold_cli>)
add_subdirectory(claims_check)
arcfold_flags(check_claims)
