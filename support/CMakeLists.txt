arcfold_module(support
  SOURCES outcome.cpp)
