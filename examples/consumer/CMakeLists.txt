# A project that uses arcfold. Copy this folder, then:
#
#   cmake -B build -DCMAKE_PREFIX_PATH=PREFIX    # with an installed arcfold
#   cmake -B build -DARCFOLD_GIT=URL             # or fetch arcfold and build it along
#   cmake --build build --parallel 2 && build/consumer
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

set(ARCFOLD_GIT "" CACHE STRING "A git URL to fetch arcfold from, in place of an installed one")
set(ARCFOLD_GIT_TAG HEAD CACHE STRING "The commit, tag or branch to fetch")

if(ARCFOLD_GIT)
  include(FetchContent)
  FetchContent_Declare(arcfold GIT_REPOSITORY "${ARCFOLD_GIT}" GIT_TAG "${ARCFOLD_GIT_TAG}")
  FetchContent_MakeAvailable(arcfold)
else()
  find_package(arcfold 0.2 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE arcfold::arcfold)
