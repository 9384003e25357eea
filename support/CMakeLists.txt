arcfold_module(support
  SOURCES files.cpp outcome.cpp process.cpp utf8.cpp
  LIBRARIES fmt::fmt ${CMAKE_DL_LIBS})
target_include_directories(arcfold_support SYSTEM PRIVATE ${UTFCPP_INCLUDE_DIR})
set_property(SOURCE process.cpp PROPERTY COMPILE_DEFINITIONS ${ARCFOLD_HELPER_FOLDERS})
