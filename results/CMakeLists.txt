arcfold_module(results
  SOURCES
    lookup.cpp result.cpp shown_state.cpp verdicts.cpp
    csv/fields.cpp csv/files.cpp
    json/from_json.cpp json/inspection.cpp json/node.cpp json/to_json.cpp json/writer.cpp
    sweep/row.cpp sweep/summary.cpp
    text/number.cpp text/paths.cpp text/point_names.cpp text/printable.cpp text/utf8.cpp text/words.cpp
  LIBRARIES fmt::fmt nlohmann_json::nlohmann_json)
set_source_files_properties(result.cpp PROPERTIES COMPILE_DEFINITIONS ARCFOLD_VERSION="${PROJECT_VERSION}")
