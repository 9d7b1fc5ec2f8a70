target_sources(perdix_core PRIVATE
    benchmark.cpp caveats.cpp measurement.cpp node_process.cpp quiescence.cpp repeats.cpp report.cpp
    scenario_run.cpp settings.cpp timeline.cpp
    launch/child_process.cpp launch/cluster.cpp launch/log_folder.cpp launch/shipped_program.cpp
    load/cpu_meter.cpp load/histogram.cpp load/key_distribution.cpp load/kills.cpp load/load_generator.cpp
    load/sweep.cpp load/workload.cpp
    net/bytes.cpp net/control.cpp net/flow_control.cpp net/network.cpp net/rows.cpp
    node/fact_log.cpp node/flow_order.cpp node/node_loop.cpp node/node_meter.cpp node/throttle.cpp
    node/tick_budget.cpp node/tick_schedule.cpp)

perdix_optimise_fully(net/rows.cpp node/node_loop.cpp)
