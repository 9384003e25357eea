include("${CMAKE_CURRENT_LIST_DIR}/arcfoldTargets.cmake")
