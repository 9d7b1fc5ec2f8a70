target_sources(perdix_core PRIVATE caveats.cpp measurement.cpp report.cpp settings.cpp)
