perdix_add_layer(
    USES rewrite
    SOURCES
        completion.cpp
        description.cpp
        keywords.cpp
        mentions.cpp
        parameter_edit.cpp
        respelling.cpp)
