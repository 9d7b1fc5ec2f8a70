# What `cmake --install` puts where, and the two Debian packages that CPack makes of it.

# The programs look for each other in one folder.
install(TARGETS perdix perdix-workbench perdix-plot perdix-draw perdix-layout COMPONENT programs)

set(manual ${CMAKE_CURRENT_BINARY_DIR}/perdix.1.gz)
add_custom_command(OUTPUT ${manual}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/make-manual $<TARGET_FILE:perdix> ${manual}
    DEPENDS perdix make-manual desktop/perdix.1.in
    VERBATIM)
add_custom_target(manual ALL DEPENDS ${manual})
install(FILES ${manual} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT programs)
foreach(program workbench plot draw layout)
    set(link ${CMAKE_CURRENT_BINARY_DIR}/perdix-${program}.1.gz)
    file(CREATE_LINK perdix.1.gz ${link} SYMBOLIC)
    install(FILES ${link} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT programs)
endforeach()

set(data ${CMAKE_INSTALL_DATADIR})
install(FILES desktop/perdix.desktop DESTINATION ${data}/applications COMPONENT programs)
install(FILES desktop/perdix.xml DESTINATION ${data}/mime/packages COMPONENT programs)
install(FILES desktop/perdix.bash DESTINATION ${data}/bash-completion/completions RENAME perdix COMPONENT programs)
install(FILES ../resources/icons/perdix.svg DESTINATION ${data}/icons/hicolor/scalable/apps COMPONENT programs)
install(DIRECTORY ../samples ../resources/assignments ../resources/lessons DESTINATION ${data}/perdix COMPONENT programs
    PATTERN evaluation EXCLUDE PATTERN solutions EXCLUDE)
install(DIRECTORY ../docs DESTINATION ${data}/doc/perdix COMPONENT programs)
install(FILES ../README.md copyright DESTINATION ${data}/doc/perdix COMPONENT programs)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/perdix)
write_basic_package_version_file(perdixConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS perdix_core EXPORT perdixTargets COMPONENT library)
install(EXPORT perdixTargets NAMESPACE perdix:: DESTINATION ${package_folder} COMPONENT library)
install(FILES perdixConfig.cmake cmake/cadical.cmake ${CMAKE_CURRENT_BINARY_DIR}/perdixConfigVersion.cmake
    DESTINATION ${package_folder} COMPONENT library)
include(cmake/public_headers.cmake)
foreach(header IN LISTS PERDIX_PUBLIC_HEADERS)
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ../core/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/perdix/core/${folder} COMPONENT library)
endforeach()
install(FILES copyright DESTINATION ${data}/doc/libperdix-dev COMPONENT library)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Perdix project" CACHE STRING "The Debian packages' maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "workbench that scales distributed protocols by rewriting them")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME perdix)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SHLIBDEPS ON)
# No binary shows these needs: Qt's platforms, a font for pictures, and the SQL that workspaces use.
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_DEPENDS "qt6-qpa-plugins, fonts-dejavu-core, libsqlite3-0 (>= 3.38)")
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SUGGESTS "g++, slurm-client, openmpi-bin, qt6-wayland, bash-completion")
set(CPACK_DEBIAN_PROGRAMS_DESCRIPTION "Perdix draws the dataflow of a protocol that is written in Dedalus, decouples
and partitions its components, checks that behaviour is kept, and measures the
result on real processes. It has a window and a command line.")

set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libperdix-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS
    "libabsl-dev, libasio-dev, libcadical-dev, libfmt-dev, libsqlite3-dev, libssl-dev, libxxhash-dev, libz3-dev, pkg-config")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SUGGESTS perdix)
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The static library perdix::core, with its headers and its CMake package.")

set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)
