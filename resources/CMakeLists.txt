add_library(perdix_resources OBJECT)
target_link_libraries(perdix_resources PRIVATE Qt6::Core)

file(GLOB icons CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} icons/*.svg)
qt_add_resources(perdix_resources looks PREFIX / FILES report.css style.qss ${icons})

file(GLOB starters CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
    assignments/*.lesson lessons/*.lesson templates/*.ded)
qt_add_resources(perdix_resources starters PREFIX / FILES ${starters})

file(GLOB_RECURSE samples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/samples/*.ded ${PROJECT_SOURCE_DIR}/samples/*.recipe)
qt_add_resources(perdix_resources samples PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${samples})

file(GLOB_RECURSE manual CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md ${PROJECT_SOURCE_DIR}/docs/*.png)
qt_add_resources(perdix_resources manual PREFIX / BASE ${PROJECT_SOURCE_DIR} FILES ${manual})
