#!/usr/bin/env python3
"""A client of `perdix serve samples/raft.ded`. usage: store_client.py HOST:PORT"""

import json
import socket
import sys

host, port = sys.argv[1].rsplit(":", 1)
with socket.create_connection((host, int(port))) as connection, connection.makefile("rw", encoding="utf-8") as lines:
    for relation, values in [("put", ["$client", 1, 7, "tea"]), ("get", ["$client", 2, 7])]:
        print(json.dumps({"to": "server", "relation": relation, "values": values}), file=lines, flush=True)
        print(json.loads(lines.readline()))
