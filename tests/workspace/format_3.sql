-- A workspace of format 3, with a row in every table. Never change it: it stands for what users have stored.
PRAGMA application_id = 1349674104;
PRAGMA user_version = 3;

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

CREATE TABLE included (
    source INTEGER NOT NULL REFERENCES source ON DELETE CASCADE,
    path TEXT NOT NULL,
    text TEXT NOT NULL,
    PRIMARY KEY (source, path)
) STRICT;

CREATE TABLE lesson_place (
    document INTEGER PRIMARY KEY REFERENCES document ON DELETE CASCADE,
    path TEXT NOT NULL,
    task INTEGER NOT NULL,
    finished INTEGER NOT NULL,
    details TEXT NOT NULL
) STRICT;

INSERT INTO document VALUES (1, 'echo.ded', NULL, '.component node
.input ask(id)
.output answer(id)
answer@client[0](id) :~ ask(id)
', '', 1, 0, 3, 1);
INSERT INTO step VALUES (1, 1, 0, 'partition node 2 using cohash', 0, 'Two');
INSERT INTO source SELECT 1, 1, '2026-12-24 10:00:00.000', text FROM document;
INSERT INTO run VALUES (1, 1, '2026-12-24 10:00:01.000', 'finished',
    '{"clients":[4],"seconds":1.5,"warmup":0.5,"cpu_share":null,"logs":true,"kills":[],"retry_after":null}', '[]');
INSERT INTO measurement SELECT 1, 0, 'Original', '', text,
    '{"nodes":1,"cpu_share":1.0,"points":[{"clients":4,"throughput":1000.0,"p50_ms":4.0,"p99_ms":5.0,"unanswered":0,
    "stray_replies":0,"host_saturated":false,"generator_limited":false,"host_cpu":0.5,"generator_cpu":0.1,
    "seconds":1.5,"cpu":{"node[0]":0.9}}]}' FROM document;
INSERT INTO point VALUES (1, 'Original', 1, 1.0, 4, 1000.0, 4.0, 5.0, '');
INSERT INTO verdict VALUES (1, 1, '2026-12-24 10:00:02.000', 'partition node 2 using cohash', 'equivalent',
    'No difference.', 12, '["A bound."]');
INSERT INTO schedule VALUES (1, 1, '2026-12-24 10:00:03.000', 'partition node 2 using cohash', 0, 'Seven', 'seed 7
');
INSERT INTO source VALUES (2, 1, '2026-12-24 09:00:00.000', '.include "parts/node.ded"
');
INSERT INTO included SELECT 2, 'parts/node.ded', text FROM document;
INSERT INTO lesson_place VALUES (1, '/course/echo.lesson', 2, 0, '{}');
