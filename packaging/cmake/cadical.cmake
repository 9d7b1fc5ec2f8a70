# The SAT solver CaDiCaL comes with neither a CMake package nor a file for pkg-config. This makes its target, for the
# build and for clients of the installed library.
if(NOT TARGET CaDiCaL::CaDiCaL)
    find_path(CADICAL_INCLUDE_DIR cadical.hpp REQUIRED)
    find_library(CADICAL_LIBRARY cadical REQUIRED)
    add_library(CaDiCaL::CaDiCaL UNKNOWN IMPORTED)
    set_target_properties(CaDiCaL::CaDiCaL PROPERTIES
        IMPORTED_LOCATION ${CADICAL_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${CADICAL_INCLUDE_DIR})
endif()
