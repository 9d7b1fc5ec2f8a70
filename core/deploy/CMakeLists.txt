perdix_add_layer(
    USES runtime
    TOGETHER "deploy process"
    SOURCES
        child_process.cpp
        cluster.cpp
        host_usage.cpp
        launched_hosts.cpp
        launcher.cpp
        launcher_command.cpp
        launcher_process.cpp
        local_hosts.cpp
        memory_file.cpp
        private_folder.cpp
        process/agent_process.cpp
        process/node_process.cpp
        process/supervisor_process.cpp
        quiescence.cpp
        restarts.cpp
        shipped_program.cpp
        supervised_node.cpp
        watchdog.cpp)
