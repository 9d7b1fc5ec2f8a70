add_executable(perdix-workbench main.cpp)
target_link_libraries(perdix-workbench PRIVATE perdix_widgets)
target_compile_definitions(perdix-workbench PRIVATE PERDIX_VERSION="${PROJECT_VERSION}")
# It starts these two, and looks for them beside itself.
add_dependencies(perdix-workbench perdix perdix-layout)
