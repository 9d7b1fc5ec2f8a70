target_sources(perdix_core PRIVATE
    random_schedule.cpp
    scenario.cpp
    simulation.cpp)
