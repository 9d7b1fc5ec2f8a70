target_sources(perdix_widgets PRIVATE
    disk_watch.cpp
    document.cpp
    document_files.cpp
    edits.cpp
    kinds.cpp
    measured_load.cpp
    playback.cpp
    ranking.cpp
    selection.cpp
    snapshot.cpp
    wording.cpp
    workspace_link.cpp
    workspace_queue.cpp)
