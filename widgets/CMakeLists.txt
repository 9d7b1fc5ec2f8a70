add_subdirectory(plot)

# Shared with the layout helper, which must not link the rest.
add_library(perdix_layout_protocol STATIC layout/protocol.cpp)
target_include_directories(perdix_layout_protocol PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(perdix_layout_protocol PUBLIC Qt6::Core)

add_library(perdix_widgets STATIC)
add_subdirectory(changes)
add_subdirectory(common)
add_subdirectory(dependencies)
add_subdirectory(document)
add_subdirectory(exchange)
add_subdirectory(graph)
add_subdirectory(help)
add_subdirectory(history)
add_subdirectory(layout)
add_subdirectory(optimize)
add_subdirectory(performance)
add_subdirectory(problems)
add_subdirectory(proof)
add_subdirectory(report)
add_subdirectory(rewrites)
add_subdirectory(run_settings)
add_subdirectory(serve)
add_subdirectory(source)
add_subdirectory(steps)
add_subdirectory(teaching)
add_subdirectory(theme)
add_subdirectory(trace)
add_subdirectory(verdict)
add_subdirectory(why)
add_subdirectory(window)
set_target_properties(perdix_widgets PROPERTIES AUTOMOC ON)
target_link_libraries(perdix_widgets
    PUBLIC perdix::core perdix_layout_protocol perdix_plot Qt6::Widgets
    PRIVATE Qt6::Network Qt6::Svg
    # Nothing refers to the resources by symbol, so the linker would drop them from an archive.
    INTERFACE $<TARGET_OBJECTS:perdix_resources>)
perdix_build_in_units(perdix_widgets TOGETHER
    "common document layout theme" "changes problems source steps" "dependencies proof rewrites" "trace verdict"
    "history optimize performance run_settings" "exchange report window" "help teaching")
perdix_share_precompiled_headers(TARGETS perdix_widgets
    HEADERS <QAbstractItemView> <QAction> <QApplication> <QBoxLayout> <QComboBox> <QLabel> <QPainter> <QPushButton>)
