# A claims file as a check in CTest. Copy this folder, then:
#
#   cmake -B build -DCMAKE_PREFIX_PATH=PREFIX
#   cmake --build build && ctest --test-dir build --output-on-failure
cmake_minimum_required(VERSION 3.22)
project(claims_check LANGUAGES CXX)
enable_testing()

if(PROJECT_IS_TOP_LEVEL)
  find_package(arcfold 0.2 REQUIRED)
  find_program(ARCFOLD_PROGRAM arcfold REQUIRED)
endif()
set(claims ${CMAKE_CURRENT_SOURCE_DIR}/fishery.toml)

# A model in a file needs no compiler. A CI server can show claims.xml, with one test for each claim.
add_test(NAME claims_on_the_model_file COMMAND ${ARCFOLD_PROGRAM} audit ${claims} --check --junit claims.xml)

# The same claims hold for the model as it is written in C++.
add_executable(check_claims check_claims.cpp)
target_link_libraries(check_claims PRIVATE arcfold::arcfold)
add_test(NAME claims_on_the_recorded_model COMMAND check_claims ${claims})
