add_executable(perdix-plot figure_json.cpp main.cpp)
target_link_libraries(perdix-plot PRIVATE perdix_plot nlohmann_json::nlohmann_json)
