add_subdirectory(plot)
add_subdirectory(cli)
add_subdirectory(layout)
add_subdirectory(workbench)
