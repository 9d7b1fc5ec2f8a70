perdix_add_layer(
    USES rewrite simulate
    TOGETHER "exchange molly"
    SOURCES
        dot.cpp
        draft.cpp
        export.cpp
        foreign_rules.cpp
        hydroflow/block.cpp
        hydroflow/bridge.cpp
        hydroflow/exporter.cpp
        hydroflow/importer.cpp
        hydroflow/lowering.cpp
        hydroflow/own_export.cpp
        hydroflow/rust_text.cpp
        hydroflow/tables.cpp
        hydroflow/wiring.cpp
        import.cpp
        latex.cpp
        molly/importer.cpp
        molly/lockstep_importer.cpp
        molly/parser.cpp
        molly/roles.cpp
        molly/scaffold.cpp
        shiviz.cpp)
target_link_libraries(perdix_exchange PRIVATE nlohmann_json::nlohmann_json)
