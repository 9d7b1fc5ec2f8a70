target_sources(perdix_core PRIVATE
    benchmark.cpp caveats.cpp descriptor.cpp faults.cpp host_usage.cpp launcher.cpp measurement.cpp quiescence.cpp
    repeats.cpp report.cpp scenario_run.cpp settings.cpp timeline.cpp
    launch/child_process.cpp launch/cluster.cpp launch/kept_node.cpp launch/launched_hosts.cpp
    launch/launcher_process.cpp launch/local_hosts.cpp launch/shipped_program.cpp launch/watchdog.cpp
    load/cpu_meter.cpp load/fault_targets.cpp load/histogram.cpp load/key_distribution.cpp load/kills.cpp
    load/load_generator.cpp load/pauses.cpp load/sweep.cpp load/workload.cpp
    net/bytes.cpp net/contact.cpp net/doorway.cpp net/flow_control.cpp net/network.cpp net/rows.cpp net/ticket.cpp
    node/fact_log.cpp node/flow_order.cpp node/node_loop.cpp node/node_meter.cpp node/throttle.cpp
    node/tick_budget.cpp node/tick_schedule.cpp
    process/keeper_process.cpp process/node_process.cpp process/tether_process.cpp)

set_source_files_properties(net/ticket.cpp TARGET_DIRECTORY perdix_core
    PROPERTIES COMPILE_DEFINITIONS PERDIX_VERSION="${PROJECT_VERSION}")
perdix_optimise_fully(net/rows.cpp node/node_loop.cpp)
