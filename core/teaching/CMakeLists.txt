target_sources(perdix_core PRIVATE
    goals.cpp
    lesson.cpp)
