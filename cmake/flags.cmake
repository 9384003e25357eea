# These variables are set in arcfold's own folder, and so not in a project that fetches it.

# -O3 takes longer to compile and makes the tape interpreter slower.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# A project with no build type would get numerics without optimisation. Its own -O comes later, and wins.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  string(PREPEND CMAKE_CXX_FLAGS "-O2 -DNDEBUG ")
endif()

# -ffast-math or -Ofast, from CXXFLAGS or from a project that fetches arcfold, would void the proofs and the
# tests for NaN. This option comes later on the command line, and wins.
add_compile_options(-fno-fast-math)

# The flags of arcfold's own targets. They are private, so none reaches a user's project.
function(arcfold_flags target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # Designated initialisers leave defaults out on purpose. Interval bounds assume that every operation
  # rounds once, so the compiler may not fuse them.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 warns falsely about std::string concatenation, depending on what it inlines (its bug 105329).
    target_compile_options(${target} PRIVATE
      -Wno-restrict -Wno-array-bounds -Wno-stringop-overflow -Wno-stringop-overread)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 19)
    # These are raised by doctest's macros, and by std::stable_sort in GCC 12's library.
    target_compile_options(${target} PRIVATE -Wno-unknown-warning-option -Wno-c2y-extensions -Wno-deprecated-declarations)
  endif()
  if(ARCFOLD_WERROR)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(ARCFOLD_SANITIZE)
    # The sanitizers' own code makes GCC suspect values that are initialised. The usual build keeps that warning.
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all
      $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  elseif(ARCFOLD_SANITIZE_THREADS)
    target_compile_options(${target} PRIVATE -fsanitize=thread)
    target_link_options(${target} PUBLIC -fsanitize=thread)
  endif()
endfunction()
