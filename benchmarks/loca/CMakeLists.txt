# A project of its own, so that arcfold's build never looks for Trilinos. benchmarks/large builds it.
cmake_minimum_required(VERSION 3.22)
project(bratu_loca LANGUAGES CXX)

find_package(MPI REQUIRED COMPONENTS CXX)
find_path(TRILINOS_INCLUDE_DIR LOCA_Epetra.H PATH_SUFFIXES trilinos REQUIRED)

add_executable(bratu_loca bratu.cpp)
target_compile_features(bratu_loca PRIVATE cxx_std_17)
target_include_directories(bratu_loca SYSTEM PRIVATE ${TRILINOS_INCLUDE_DIR})
target_link_libraries(bratu_loca PRIVATE MPI::MPI_CXX)
foreach(name locaepetra loca noxepetra nox epetra teuchoscomm teuchosparameterlist teuchoscore)
  find_library(TRILINOS_${name} NAMES trilinos_${name} ${name} REQUIRED)
  target_link_libraries(bratu_loca PRIVATE ${TRILINOS_${name}})
endforeach()
