target_sources(perdix_widgets PRIVATE
    console.cpp
    example_inputs.cpp
    node_list.cpp
    serve_pane.cpp
    server.cpp)
