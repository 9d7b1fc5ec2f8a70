target_sources(perdix_core PRIVATE
    completion.cpp
    description.cpp
    mentions.cpp
    respelling.cpp)
