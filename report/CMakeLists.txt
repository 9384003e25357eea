file(GLOB page_files CONFIGURE_DEPENDS page/*.js page/*.css page/*.html)
set(page_source ${CMAKE_CURRENT_BINARY_DIR}/page_template.cpp)
add_custom_command(OUTPUT ${page_source}
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${CMAKE_CURRENT_SOURCE_DIR}/page -DOUTPUT=${page_source}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/page/embed.cmake
  DEPENDS page/embed.cmake ${page_files}
  VERBATIM)

arcfold_module(report
  SOURCES
    audit/junit.cpp audit/verdicts.cpp
    figure/axis.cpp figure/figure.cpp figure/limits.cpp figure/panel.cpp figure/typeset.cpp
    files/check_output.cpp files/fingerprint.cpp files/folder.cpp files/ownership.cpp files/write.cpp
    page/to_html.cpp ${page_source}
    scene/scene.cpp scene/sliver.cpp scene/style.cpp
    svg/canvas.cpp svg/draw_axes.cpp svg/draw_content.cpp svg/geometry.cpp svg/labels.cpp svg/legend.cpp
    svg/to_svg.cpp
    sweep/regime_map.cpp sweep/summary.cpp
    table/inspection.cpp table/listing.cpp table/to_text.cpp
    wording/branches.cpp wording/inventory.cpp wording/meaning.cpp wording/portrait.cpp
  USES results
  LIBRARIES Boost::headers fmt::fmt)
