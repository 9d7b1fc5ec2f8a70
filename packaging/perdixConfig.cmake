# `find_package(perdix)` gives the static library perdix::core.
include(CMakeFindDependencyMacro)
find_dependency(absl)
find_dependency(fmt)
find_dependency(OpenSSL 3)
find_dependency(PkgConfig)
find_dependency(SQLite3 3.38)
find_dependency(Threads)
pkg_check_modules(xxhash REQUIRED QUIET IMPORTED_TARGET libxxhash)
pkg_check_modules(z3 REQUIRED QUIET IMPORTED_TARGET z3)
include(${CMAKE_CURRENT_LIST_DIR}/cadical.cmake)

include(${CMAKE_CURRENT_LIST_DIR}/perdixTargets.cmake)
