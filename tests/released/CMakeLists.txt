# What releases have promised. tests/system/install_test.py builds the client against the installed library too.
add_executable(library_client library_client.cpp)
target_link_libraries(library_client PRIVATE perdix::core)
set_target_properties(library_client PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
add_test(NAME released_library_test COMMAND library_client)
