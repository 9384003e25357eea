# A helper is a program that arcfold runs on demand, because its libraries are slow to load.
# ARCFOLD_HELPER_FOLDERS holds the definitions for the code that looks for one.
if(ARCFOLD_INSTALL)
  include(GNUInstallDirs)
  set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
  set(helpers "${CMAKE_INSTALL_FULL_LIBEXECDIR}/arcfold")
  file(RELATIVE_PATH helpers_from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${helpers}")
  file(RELATIVE_PATH helpers_from_lib "${CMAKE_INSTALL_FULL_LIBDIR}" "${helpers}")
else()
  set(helpers "${PROJECT_BINARY_DIR}")
  set(helpers_from_bin .)
  set(helpers_from_lib .)
endif()
set(ARCFOLD_HELPER_FOLDERS
  ARCFOLD_HELPERS="${helpers}"
  ARCFOLD_HELPERS_FROM_BIN="${helpers_from_bin}"
  ARCFOLD_HELPERS_FROM_LIB="${helpers_from_lib}")

function(arcfold_helper target name)
  # The generator expression keeps multi-configuration generators from adding a folder.
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}>)
  if(ARCFOLD_INSTALL)
    install(TARGETS ${target} RUNTIME DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/arcfold)
  endif()
endfunction()
