add_subdirectory(plot)

# Shared with the layout helper, which must not link the rest.
add_library(perdix_layout_protocol STATIC layout/protocol.cpp)
target_include_directories(perdix_layout_protocol PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(perdix_layout_protocol PUBLIC Qt6::Core)

add_library(perdix_widgets STATIC
    changes/changes_pane.cpp
    changes/line_diff.cpp
    common/dialogs.cpp
    common/latest_job.cpp
    common/list_view.cpp
    common/parts.cpp
    common/text.cpp
    common/wrapping_label.cpp
    dependencies/dependencies_pane.cpp
    dependencies/dependency_map.cpp
    dependencies/dependency_view.cpp
    document/disk_watch.cpp
    document/document.cpp
    document/document_files.cpp
    document/edits.cpp
    document/kinds.cpp
    document/measured_load.cpp
    document/playback.cpp
    document/selection.cpp
    document/snapshot.cpp
    document/wording.cpp
    document/workspace_link.cpp
    document/workspace_queue.cpp
    exchange/export_commands.cpp
    exchange/graph_drawer.cpp
    exchange/graph_picture.cpp
    exchange/import_dialog.cpp
    graph/camera.cpp
    graph/diagram.cpp
    graph/diagram_painter.cpp
    graph/folding.cpp
    graph/gesture.cpp
    graph/graph_pane.cpp
    graph/graph_search.cpp
    graph/graph_view.cpp
    graph/heat.cpp
    graph/legend.cpp
    graph/minimap.cpp
    graph/picking.cpp
    graph/shapes.cpp
    graph/transition.cpp
    history/history_pane.cpp
    layout/layout_process.cpp
    optimize/optimize_pane.cpp
    optimize/plan_text.cpp
    optimize/planner.cpp
    performance/node_bars.cpp
    performance/nodes_pane.cpp
    performance/performance_pane.cpp
    performance/run_list.cpp
    performance/run_request.cpp
    performance/run_summary.cpp
    performance/runner.cpp
    performance/speedup_table.cpp
    problems/problems_model.cpp
    problems/problems_pane.cpp
    proof/proof_model.cpp
    proof/proof_pane.cpp
    proof/proof_view.cpp
    report/report_html.cpp
    report/report_writer.cpp
    rewrites/checklist.cpp
    rewrites/rewrite_card.cpp
    rewrites/rewrites_pane.cpp
    rewrites/step_controls.cpp
    run_settings/fault_page.cpp
    run_settings/host_page.cpp
    run_settings/load_page.cpp
    run_settings/run_settings_dialog.cpp
    run_settings/settings_page.cpp
    source/code_view.cpp
    source/completer.cpp
    source/find_bar.cpp
    source/highlighter.cpp
    source/navigator.cpp
    source/source_editor.cpp
    source/source_pane.cpp
    steps/branch_delegate.cpp
    steps/steps_model.cpp
    steps/steps_pane.cpp
    teaching/lesson_bar.cpp
    teaching/lesson_files.cpp
    teaching/start_page.cpp
    theme/icons.cpp
    theme/theme.cpp
    trace/moment_lists.cpp
    trace/space_time.cpp
    trace/space_time_painter.cpp
    trace/trace_pane.cpp
    trace/trace_view.cpp
    verdict/verdict_pane.cpp
    window/file_commands.cpp
    window/limits_dialog.cpp
    window/main_window.cpp
    window/panes.cpp)
set_target_properties(perdix_widgets PROPERTIES AUTOMOC ON)
target_link_libraries(perdix_widgets
    PUBLIC perdix::core perdix_layout_protocol perdix_plot Qt6::Widgets
    PRIVATE Qt6::Svg
    # Nothing refers to the resources by symbol, so the linker would drop them from an archive.
    INTERFACE $<TARGET_OBJECTS:perdix_resources>)
perdix_build_in_units(perdix_widgets TOGETHER
    "common document layout theme" "changes problems rewrites source steps" "dependencies proof trace verdict"
    "history optimize performance run_settings" "exchange report teaching window")
perdix_share_precompiled_headers(TARGETS perdix_widgets
    HEADERS <QAbstractItemView> <QAction> <QApplication> <QBoxLayout> <QComboBox> <QLabel> <QPainter> <QPushButton>)
