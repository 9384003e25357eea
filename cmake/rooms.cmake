# A room is one folder and one library. Only its own folder and those of the rooms that it USES are on
# its include path, so a dependency in the wrong direction does not compile.
function(arcfold_room name)
  cmake_parse_arguments(ROOM "" "" "SOURCES;USES;LIBRARIES" ${ARGN})
  add_library(arcfold_${name} STATIC ${ROOM_SOURCES})
  arcfold_flags(arcfold_${name})
  # The same objects serve the program and the shared library. Without interposition they inline as well.
  set_target_properties(arcfold_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(arcfold_${name} PRIVATE -fno-semantic-interposition)
  target_include_directories(arcfold_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
  list(TRANSFORM ROOM_USES PREPEND arcfold_)
  foreach(used IN LISTS ROOM_USES)
    if(NOT TARGET ${used})
      message(FATAL_ERROR "The room ${name} uses ${used}, which does not come before it.")
    endif()
  endforeach()
  set_property(GLOBAL APPEND PROPERTY ARCFOLD_ROOMS ${name})
  target_link_libraries(arcfold_${name} PUBLIC ${ROOM_USES} PRIVATE ${ROOM_LIBRARIES})
  # Parsing these again for every source would be a third of the build.
  target_precompile_headers(arcfold_${name} PRIVATE
    <algorithm> <array> <cmath> <complex> <functional> <map> <memory> <optional> <span> <string> <vector>)
  if(Eigen3::Eigen IN_LIST ROOM_LIBRARIES)
    target_precompile_headers(arcfold_${name} PRIVATE <Eigen/Core>)
  endif()
endfunction()
