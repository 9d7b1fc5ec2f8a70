target_sources(perdix_core PRIVATE
    database.cpp
    documents.cpp
    format.cpp
    records.cpp
    results.cpp
    run_csv.cpp
    schema.cpp)
