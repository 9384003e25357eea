# The public headers are those in each module's arcfold/. Links gather them here, as an installation does.
set(ARCFOLD_PUBLIC_INCLUDE ${PROJECT_BINARY_DIR}/public/include)

# A module is one top-level folder and one library. Private headers are included by their path from the
# project's root, and tests/structure/layers.py checks that a module includes only from those that it USES.
function(arcfold_module name)
  cmake_parse_arguments(MODULE "" "" "SOURCES;USES;LIBRARIES" ${ARGN})
  add_library(arcfold_${name} STATIC ${MODULE_SOURCES})
  arcfold_flags(arcfold_${name})
  # The same objects serve the program and the shared library. Without interposition they inline as well.
  set_target_properties(arcfold_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(arcfold_${name} PRIVATE -fno-semantic-interposition)
  target_include_directories(arcfold_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<BUILD_INTERFACE:${ARCFOLD_PUBLIC_INCLUDE}>)
  list(TRANSFORM MODULE_USES PREPEND arcfold_)
  foreach(used IN LISTS MODULE_USES)
    if(NOT TARGET ${used})
      message(FATAL_ERROR "The module ${name} uses ${used}, which does not come before it.")
    endif()
  endforeach()
  set_property(GLOBAL APPEND PROPERTY ARCFOLD_MODULES ${name})
  target_link_libraries(arcfold_${name} PUBLIC ${MODULE_USES} PRIVATE ${MODULE_LIBRARIES})
  # Parsing these again for every source would be a third of the build.
  target_precompile_headers(arcfold_${name} PRIVATE
    <algorithm> <array> <cmath> <complex> <functional> <map> <memory> <optional> <span> <string> <vector>)
  if(Eigen3::Eigen IN_LIST MODULE_LIBRARIES)
    target_precompile_headers(arcfold_${name} PRIVATE <Eigen/Core>)
  endif()
endfunction()
