target_sources(perdix_widgets PRIVATE
    dialogs.cpp
    glossary.cpp
    latest_job.cpp
    list_view.cpp
    parts.cpp
    sentence_delegate.cpp
    text.cpp
    wrapping_label.cpp)
