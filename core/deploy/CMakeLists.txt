perdix_add_layer(
    USES runtime
    TOGETHER "deploy process"
    SOURCES
        child_process.cpp
        cluster.cpp
        host_usage.cpp
        kept_node.cpp
        launched_hosts.cpp
        launcher.cpp
        launcher_process.cpp
        local_hosts.cpp
        process/keeper_process.cpp
        process/node_process.cpp
        process/tether_process.cpp
        shipped_program.cpp
        watchdog.cpp)
