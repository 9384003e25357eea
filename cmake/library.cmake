# The two ways to link all the modules. arcfold_modules is for arcfold's own programs, and shows every header.
# arcfold::arcfold is for drivers, and shows only the public ones.
get_property(modules GLOBAL PROPERTY ARCFOLD_MODULES)
set(top_modules arcfold_analysis arcfold_continuation arcfold_models arcfold_report)

add_library(arcfold_modules INTERFACE)
target_link_libraries(arcfold_modules INTERFACE ${top_modules})

set(ARCFOLD_PUBLIC_HEADERS "")
file(REMOVE_RECURSE ${ARCFOLD_PUBLIC_INCLUDE})
file(MAKE_DIRECTORY ${ARCFOLD_PUBLIC_INCLUDE}/arcfold)
foreach(folder include ${modules})
  file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/arcfold/*.hpp)
  foreach(header IN LISTS headers)
    cmake_path(GET header FILENAME name)
    file(CREATE_LINK ${header} ${ARCFOLD_PUBLIC_INCLUDE}/arcfold/${name} SYMBOLIC COPY_ON_ERROR)
  endforeach()
  list(APPEND ARCFOLD_PUBLIC_HEADERS ${headers})
endforeach()

if(ARCFOLD_INSTALL)
  # Installed, it is one shared library: a driver then needs none of arcfold's dependencies to build, and
  # the library can tell where it has been moved to.
  list(TRANSFORM modules REPLACE "^(.+)$" "$<TARGET_OBJECTS:arcfold_\\1>" OUTPUT_VARIABLE objects)
  add_library(arcfold_library SHARED ${objects})
  target_link_libraries(arcfold_library PRIVATE ${top_modules})
  arcfold_flags(arcfold_library)
  set(exports ${CMAKE_CURRENT_LIST_DIR}/exports.map)
  target_link_options(arcfold_library PRIVATE
    LINKER:--version-script=${exports} LINKER:-Bsymbolic-functions LINKER:--as-needed)
  set_target_properties(arcfold_library PROPERTIES
    OUTPUT_NAME arcfold EXPORT_NAME arcfold VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}> LINK_DEPENDS ${exports})
else()
  # Fetched, it is static, so that the driver has no library of arcfold's to install.
  add_library(arcfold_library INTERFACE)
  list(TRANSFORM top_modules REPLACE "^(.+)$" "$<LINK_ONLY:\\1>" OUTPUT_VARIABLE archives)
  target_link_libraries(arcfold_library INTERFACE ${archives})
  target_compile_features(arcfold_library INTERFACE cxx_std_20)
endif()
target_include_directories(arcfold_library INTERFACE $<BUILD_INTERFACE:${ARCFOLD_PUBLIC_INCLUDE}>)
add_library(arcfold::arcfold ALIAS arcfold_library)
