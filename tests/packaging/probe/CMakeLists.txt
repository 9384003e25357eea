# Added to examples/consumer by the tests: arcfold inside a shared library, as in a Python module.
add_library(plugin SHARED plugin.cpp)
target_link_libraries(plugin PRIVATE arcfold::arcfold)
add_executable(probe main.cpp)
target_link_libraries(probe PRIVATE plugin)
install(TARGETS probe RUNTIME DESTINATION bin)
