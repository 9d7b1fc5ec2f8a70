# What releases have promised. tests/system/install_test.py builds the client against the installed library too.
add_executable(library_client library_client.cpp)
target_link_libraries(library_client PRIVATE perdix::core)
perdix_add_test(released_library_test COMMAND library_client)

perdix_add_test(released_command_line_test ALONE
    COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/command_line_test.py)
