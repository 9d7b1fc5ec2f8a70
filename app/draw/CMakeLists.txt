add_executable(perdix-draw main.cpp)
target_link_libraries(perdix-draw PRIVATE perdix_widgets nlohmann_json::nlohmann_json)
add_dependencies(perdix-draw perdix-layout)
