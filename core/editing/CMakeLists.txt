perdix_add_layer(
    USES rewrite
    TOGETHER "editing pitfalls"
    SOURCES
        completion.cpp
        description.cpp
        fix.cpp
        keywords.cpp
        mentions.cpp
        parameter_edit.cpp
        pitfalls.cpp
        pitfalls/names.cpp
        pitfalls/state.cpp
        respelling.cpp
        tried_fixes.cpp)
