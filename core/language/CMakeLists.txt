target_sources(perdix_core PRIVATE source.cpp)
