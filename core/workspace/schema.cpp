// docs/reference/workspace-format.md explains these tables to users.
#include <array>

#include "core/workspace/format.h"

namespace perdix::workspace {
namespace {

constexpr const char* version1 = R"(
CREATE TABLE document (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    path TEXT UNIQUE,
    text TEXT NOT NULL,
    saved_text TEXT NOT NULL,
    current_step INTEGER NOT NULL DEFAULT 0,
    baseline_step INTEGER NOT NULL DEFAULT 0,
    revision INTEGER NOT NULL DEFAULT 0,
    last_use INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE step (
    document INTEGER NOT NULL REFERENCES document ON DELETE CASCADE,
    number INTEGER NOT NULL,
    parent INTEGER NOT NULL,
    text TEXT NOT NULL,
    forced INTEGER NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (document, number)
) STRICT;

CREATE TABLE source (
    id INTEGER PRIMARY KEY,
    document INTEGER NOT NULL REFERENCES document ON DELETE CASCADE,
    created TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f')),
    text TEXT NOT NULL
) STRICT;
CREATE INDEX source_of_document ON source (document);

CREATE TABLE run (
    id INTEGER PRIMARY KEY,
    source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,
    created TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f')),
    status TEXT,
    settings TEXT NOT NULL,
    notes TEXT NOT NULL DEFAULT '[]'
) STRICT;

CREATE TABLE measurement (
    run INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    position INTEGER NOT NULL,
    variant TEXT NOT NULL,
    recipe TEXT NOT NULL,
    program TEXT NOT NULL,
    result TEXT NOT NULL,
    PRIMARY KEY (run, position)
) STRICT;

CREATE TABLE verdict (
    id INTEGER PRIMARY KEY,
    source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,
    created TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f')),
    recipe TEXT NOT NULL,
    verdict TEXT NOT NULL,
    summary TEXT NOT NULL,
    states INTEGER NOT NULL,
    notes TEXT NOT NULL
) STRICT;

CREATE TABLE schedule (
    id INTEGER PRIMARY KEY,
    source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,
    created TEXT NOT NULL DEFAULT (strftime('%Y-%m-%d %H:%M:%f')),
    recipe TEXT NOT NULL,
    of_original INTEGER NOT NULL,
    title TEXT NOT NULL,
    text TEXT NOT NULL
) STRICT;

CREATE TABLE point (
    run INTEGER NOT NULL REFERENCES run ON DELETE CASCADE,
    variant TEXT NOT NULL,
    nodes INTEGER NOT NULL,
    cpu_share REAL NOT NULL,
    clients INTEGER NOT NULL,
    throughput REAL,
    p50_ms REAL,
    p99_ms REAL,
    remarks TEXT NOT NULL
) STRICT;
)";

constexpr const char* version2 = R"(
CREATE TABLE included (
    source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,
    path TEXT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (source, path)
) STRICT;
)";

constexpr const char* version3 = R"(
CREATE TABLE lesson_place (
    document INTEGER PRIMARY KEY REFERENCES document ON DELETE CASCADE,
    path TEXT NOT NULL,
    task INTEGER NOT NULL,
    finished INTEGER NOT NULL,
    details TEXT NOT NULL
) STRICT;
)";

constexpr std::array scripts{version1, version2, version3};

}  // namespace

Migrations workspaceMigrations() {
    return scripts;
}

}  // namespace perdix::workspace
