# Joins the page's files into one C++ string, so that the build needs no JavaScript tools.
# The modules become one scope: they must be listed in dependency order, and share no top-level name.
set(PAGE_SCRIPT "")
foreach(module dom scale layers trace_path backdrop chart gestures details download explorer main)
  file(READ ${SOURCE}/${module}.js code)
  string(REGEX REPLACE "(^|\n)import [^\n]*" "" code "${code}")
  string(REGEX REPLACE "\nexport " "\n" code "${code}")
  string(APPEND PAGE_SCRIPT "${code}")
endforeach()
file(READ ${SOURCE}/page.css PAGE_STYLE)
file(READ ${SOURCE}/page.html page)
string(CONFIGURE "${page}" page @ONLY)
file(WRITE ${OUTPUT} "#include \"report/page/assets.hpp\"

std::string_view arcfold::report::page_template() { return R\"page(${page})page\"; }
")
