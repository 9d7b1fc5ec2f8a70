perdix_add_layer(
    USES rewrite
    SOURCES
        completion.cpp
        description.cpp
        mentions.cpp
        respelling.cpp)
