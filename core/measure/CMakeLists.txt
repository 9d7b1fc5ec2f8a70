perdix_add_layer(
    USES deploy simulate
    TOGETHER "measure load"
    SOURCES
        benchmark.cpp
        calibration/host_costs.cpp
        calibration/least_squares.cpp
        calibration/node_costs.cpp
        calibration/system_costs.cpp
        caveats.cpp
        faults.cpp
        figure_text.cpp
        load/cpu_meter.cpp
        load/fault_targets.cpp
        load/histogram.cpp
        load/key_distribution.cpp
        load/kills.cpp
        load/load_generator.cpp
        load/pauses.cpp
        load/payload.cpp
        load/sweep.cpp
        load/tally.cpp
        load/virtual_testbed.cpp
        load/workload.cpp
        load/workload_line.cpp
        measurement.cpp
        repeats.cpp
        report.cpp
        run_witness.cpp
        scenario_run.cpp
        settings.cpp
        testimony.cpp
        timeline.cpp
        trials.cpp)
target_link_libraries(perdix_measure PRIVATE nlohmann_json::nlohmann_json)
