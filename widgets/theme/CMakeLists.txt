target_sources(perdix_widgets PRIVATE
    icons.cpp
    theme.cpp)
