find_package(Qt6 REQUIRED COMPONENTS PrintSupport)
find_package(QCustomPlotQt6 REQUIRED)

add_library(perdix_plot STATIC
    captions.cpp gain_chart.cpp latency_chart.cpp peak_labels.cpp plan_plot.cpp plan_plot.h plot_file.cpp
    plot_sheet.cpp series_chart.cpp series_plot.cpp series_plot.h timeline_chart.cpp)
set_target_properties(perdix_plot PROPERTIES AUTOMOC ON)
target_compile_definitions(perdix_plot PRIVATE QCUSTOMPLOT_USE_LIBRARY)
target_link_libraries(perdix_plot PUBLIC perdix::core Qt6::Widgets PRIVATE QCustomPlotQt6::QCustomPlotQt6 Qt6::Svg)
perdix_build_in_units(perdix_plot)
