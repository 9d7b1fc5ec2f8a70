perdix_add_layer(
    USES rewrite verify
    SOURCES
        goals.cpp
        lesson.cpp)
