perdix_add_layer(
    USES measure rewrite verify
    SOURCES
        database.cpp
        documents.cpp
        format.cpp
        records.cpp
        results.cpp
        run_csv.cpp
        schema.cpp)
target_link_libraries(perdix_workspace PRIVATE nlohmann_json::nlohmann_json SQLite::SQLite3)
