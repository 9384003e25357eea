add_executable(arcfold_cli analysis_command.cpp arguments.cpp audit_command.cpp inspect_command.cpp main.cpp
  plot_command.cpp portrait_command.cpp terminal.cpp)
arcfold_flags(arcfold_cli)
set_target_properties(arcfold_cli PROPERTIES OUTPUT_NAME arcfold RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(arcfold_cli PRIVATE arcfold_rooms CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
