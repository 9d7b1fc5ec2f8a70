target_sources(perdix_widgets PRIVATE
    forecaster.cpp
    node_bars.cpp
    nodes_pane.cpp
    performance_pane.cpp
    run_list.cpp
    run_request.cpp
    run_summary.cpp
    runner.cpp
    speedup_table.cpp)
