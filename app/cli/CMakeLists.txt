add_executable(perdix
    ../server/interruption.cpp
    ../server/serving.cpp
    analyze_command.cpp
    check_command.cpp
    command.cpp
    compare_command.cpp
    explain_command.cpp
    export_command.cpp
    grade_command.cpp
    helper_programs.cpp
    import_command.cpp
    lockstep_simulate.cpp
    lockstep_support.cpp
    lockstep_verify.cpp
    main.cpp
    measurement_text.cpp
    memory_guard.cpp
    optimize_command.cpp
    option_values.cpp
    process_commands.cpp
    profile_text.cpp
    progress_line.cpp
    real_run.cpp
    refusal.cpp
    run_command.cpp
    run_recorder.cpp
    run_verdicts.cpp
    serve_command.cpp
    shell_commands.cpp
    simulate_command.cpp
    simulation_options.cpp
    verify_command.cpp)
target_link_libraries(perdix PRIVATE perdix::core perdix_module_host CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(perdix PRIVATE PERDIX_VERSION="${PROJECT_VERSION}")
perdix_build_in_units(perdix TOGETHER "cli server")

# `grade` finds a lesson's sample where it is installed, relative to the program.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/perdix)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/samples ${PROJECT_BINARY_DIR}/share/perdix/samples SYMBOLIC)
