"""`perdix serve`, as its clients and its operator see it."""

import contextlib
import json
import os
import re
import shutil
import signal
import socket
import struct
import sys
import tempfile
import threading
from pathlib import Path

import runs
from runs import PERDIX, SAMPLES, Run, listeners
from sandbox import add_interface, command, run_tests, wait_for
from served import Client, Server

STORE = """
.component store 2
.input put(client, id, key, value)
.input get(client, id, key)
.input whoami(client)
.input shout(text)
.output stored(id)
.output found(id, value)
.output missing(id)
.output you(client)
.output heard(text)
.log row
row(key, max<value>) :+ put(_, _, key, value)
row(key, value) :+ row(key, value), !put(_, _, key, _)
stored@client(id) :~ put(client, id, _, _)
found@client(id, value) :~ get(client, id, key), row(key, value)
missing@client(id) :~ get(client, id, key), !row(key, _)
you@c(c) :~ client(c), whoami(c)
heard@c(text) :~ shout(text), client(c)
.send put@store[0](client[0], 1, 7, "tea")
.send shout@store[0]("hello")
"""

BANK = """
.component bank
.input deposit(client, id, amount)
.input share(client, id, among)
.input flood(client, count)
.input total(client)
.output booked(id)
.output each(id, amount)
.output holds(amount)
.log paid
paid(id, amount) :- deposit(_, id, amount)
.persist paid
balance(sum<amount>) :- paid(_, amount)
booked@client(id) :~ deposit(client, id, _)
each@client(id, all / among) :~ share(client, id, among), balance(all)
holds@client(all) :~ total(client), balance(all)
many(n) :- flood(_, count), range(0, count, n)
holds@client(count<n>) :~ flood(client, _), many(n)
"""


class ServeCase(runs.RunCase):
    def launch(self, program: str | Path, *words: object) -> Run:
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        if isinstance(program, str):
            (folder / "program.ded").write_text(program)
        path = program if isinstance(program, Path) else "program.ded"
        return Run([PERDIX, "serve", path, "--json", *words], folder, self.environment)

    def serve(self, program: str | Path, *words: object) -> Server:
        self.servers.append(Server(self.launch(program, *words)))
        return self.servers[-1]

    def connect(self, server: Server) -> Client:
        return self.enterContext(server.connect())

    def setUp(self) -> None:
        super().setUp()
        self.servers: list[Server] = []
        self.data = self.folder / "data"

    def tearDown(self) -> None:
        for server in self.servers:
            if server.run.process.poll() is None:
                server.stop()
        super().tearDown()


class ProtocolTest(ServeCase):
    def test_outputs_come_in_the_form_of_the_last_line(self) -> None:
        client = self.connect(self.serve(STORE))
        self.assertEqual(client.ask('put@store[0]($client, 1, 7, "tea \\"é\\"\\n")\r'), "stored(1)")
        self.assertEqual(client.ask_json("store[0]", "get", "$client", 2, 7), {"relation": "found", "values": [2, 'tea "é"\n']})
        self.assertEqual(client.ask("\n  get @ store[0] ( $client,-3,7 ) "), 'found(-3, "tea \\"é\\"\\n")')
        self.assertEqual({client.ask("get@store($client, 4, 7)")[:5], client.receive()[:5]}, {"found", "missi"})

    def test_tuples_sets_and_nodes_are_values(self) -> None:
        program = """
            .component a 2
            .input echo(client, value, node)
            .output echoed(value, node)
            echoed@client(value, node) :~ echo(client, value, node)
            .send echo@a[0](client[0], (1, {("x",)}), a[1])"""
        client = self.connect(self.serve(program))
        self.assertEqual(client.ask('echo@a[1]($client, (5, {("b",), ("a",), ("b",)}), a[0])'), 'echoed((5, {("a",), ("b",)}), a[0])')
        self.assertEqual(client.ask_json("a[0]", "echo", "$client", [6, []], "a[1]")["values"], [[6, []], "a[1]"])

    def test_a_wrong_line_gets_its_cause_and_the_connection_stays(self) -> None:
        client = self.connect(self.serve(STORE, "--step", "decouple store into crier: heard"))
        for line, cause in {
            "hello": r"expected an input in the form",
            "row@store[0](1, 2)": "`row` is no `.input` of `store`",
            'shout@crier[0]("x")': "`crier` is no component that takes inputs",
            "whoami@store[2]($client)": r"no node store\[2\]; `store` has 2 instances",
            "get@store[0]($client, 1)": "expected `,` and then `key`",
            'get@store[0]($client, "1", 7)': "expected an integer of 64 bits for `id`",
            "get@store[0]($client, 9223372036854775808, 7)": "expected an integer of 64 bits",
            "get@store[0]($client, 1, 7) more": "one input",
            'shout@store[0]("\\q")': "the escapes",
            "get@store[0]($client, $client, 7)": "`id` of .* is an integer, so it cannot be",
            "whoami@store[0][1]($client)": "has 1 partition",
            "whoami@store[0](client[0])": "no other client",
            "whoami@store[0](client[77])": "no other client",
            "whoami@store[0](store[1])": "says who sends it",
            "whoami@store[0](crier[0])": "there is no node",
            "x" * (3 << 20): "longer than the limit of 1 MiB",
        }.items():
            self.assertRegex(client.ask(line), "^error: .*" + cause)
        for line, cause in {
            "{": "not JSON",
            '{"a":' + "[" * 100_000 + "]" * 100_000 + "}": "needs the string `to`",
            '{"to": "store[0]", "relation": "get", "values": ["$client", 1.5, 7]}': "`id` must be an integer",
            '{"to": "store[0]", "relation": "get", "values": []}': "an array of 3 values",
        }.items():
            self.assertIn(cause, json.loads(client.ask(line))["error"])
        client.socket.sendall(b'shout@store[0]("\xff")\n')
        self.assertIn("not UTF-8", client.receive())
        self.assertEqual(client.ask("get@store[0]($client, 1, 7)"), "missing(1)")

    def test_each_connection_is_a_client_and_hears_what_goes_to_all(self) -> None:
        server = self.serve(STORE)
        one, other = self.connect(server), self.connect(server)
        self.assertEqual(one.ask("whoami@store[0]($client)"), "you(client[1])")
        self.assertEqual(other.ask("whoami@store[0](client[2])"), "you(client[2])")
        self.assertEqual((one.ask('shout@store[1]("all")'), other.receive()), ('heard("all")', 'heard("all")'))

    def test_a_list_of_clients_gets_a_warning(self) -> None:
        server = self.serve(STORE + "known(c) :- client(c)\n")
        self.assertEqual(server.run.errors().count("no list of its clients"), 1)

    def test_the_examples_of_the_manual_work(self) -> None:
        page = (SAMPLES.parent / "docs/guide/serving.md").read_text()
        script, shown = re.findall(r"```\w*\n(.*?)```", page, re.DOTALL)[1:3]
        server = self.serve(SAMPLES / "raft.ded", "--listen", "127.0.0.1:7000")
        self.assertEqual(command("sh", "-c", script), shown)
        example = SAMPLES / "clients/store_client.py"
        self.assertIn(example.read_text().split('"""\n\n')[1], page)
        self.assertIn("{'relation': 'found', 'values': [2, 'tea']}", command(sys.executable, example, server.address))


class SafetyTest(ServeCase):
    def test_nothing_listens_beyond_loopback_without_a_token(self) -> None:
        add_interface()
        for host in ("0.0.0.0", "10.77.0.1", "[::]"):
            self.assert_fails(self.launch(STORE, "--listen", f"{host}:0", "--data", self.data), "give --token-file", 2)
        self.assertFalse(self.data.exists())
        self.serve(STORE)
        self.assertEqual({host for host, _ in listeners()}, {"127.0.0.1"})

        (self.folder / "token").write_text("sesame\r\n")
        server = self.serve(STORE, "--listen", "10.77.0.1:0", "--token-file", self.folder / "token")
        stranger, guesser, friend = (self.connect(server) for _ in range(3))
        self.assertEqual(friend.ask('\nsesame\nshout@store[0]("secret")'), 'heard("secret")')
        for client, line in ((stranger, 'shout@store[0]("x")'), (guesser, "sesam")):
            self.assertEqual((client.ask(line), client.receive()), ("error: the first line must be the server's token", ""))

    def test_bad_options_are_refused(self) -> None:
        (self.folder / "blank").write_text("\n")
        self.assert_fails(self.launch(STORE, "--token-file", self.folder / "blank"), "must hold the token", 2)
        self.assert_fails(self.launch(STORE, "--listen", "7000"), "a host and a port", 2)
        self.assert_fails(self.launch(STORE, "--listen", self.serve(STORE).address), "cannot listen.*in use", 2)

    def test_a_browser_cannot_send_inputs(self) -> None:
        server = self.serve(STORE)
        browser = self.connect(server)
        browser.send("POST / HTTP/1.1\r", "Host: localhost\r", "\r", 'put@store[0]($client, 1, 7, "x")')
        self.assertEqual((browser.receive()[:25], browser.receive()), ("error: this is no web ser", ""))
        self.assertEqual(self.connect(server).ask("get@store[0]($client, 1, 7)"), "missing(1)")

    def test_one_connection_too_many_is_told_so(self) -> None:
        server = self.serve(STORE, "--max-connections", 1000)
        runs.allow_descriptors(2000)
        clients = [self.connect(server) for _ in range(1000)]
        self.assertEqual(len({client.ask("whoami@store[0]($client)") for client in clients}), 1000)
        self.assertIn("its limit of 1000 connections", self.connect(server).ask("whoami@store[0]($client)"))
        clients[0].socket.close()
        wait_for("room", lambda: self.connect(server).ask("whoami@store[0]($client)").startswith("you"))

    def test_a_client_that_reads_nothing_is_closed_and_harms_no_other(self) -> None:
        server = self.serve(STORE)
        deaf, vanishing, other = (self.connect(server) for _ in range(3))
        vanishing.socket.sendall(b'put@store[0]($client, 1, 7, "half')
        vanishing.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        vanishing.socket.close()
        deaf.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
        for count in range(48):
            self.assertRegex(other.ask(f'shout@store[0]("{count}{"x" * (1 << 19)}")')[:12], f'heard\\("{count}x')
        lines = list(iter(deaf.receive, ""))
        self.assertIn("of output unread", lines[-1])
        self.assertEqual({line[-3:] for line in lines[:-1]}, {'x")'})

    def test_a_client_that_only_sends_is_slowed_and_loses_nothing(self) -> None:
        server = self.serve(STORE)
        hasty, other = self.connect(server), self.connect(server)
        self.assertEqual(other.ask(f'put@store[0]($client, 0, 7, "{"x" * 100}")'), "stored(0)")
        count = 200_000
        sender = threading.Thread(target=hasty.send, args=[f"get@store[0]($client, {n}, 7)" for n in range(count)])
        sender.start()
        self.assertEqual(other.ask("get@store[0]($client, 1, 8)"), "missing(1)")
        self.assertEqual(len({hasty.receive() for _ in range(count)}), count)
        sender.join()

    def test_input_for_a_stopped_node_is_refused_and_the_others_go_on(self) -> None:
        server = self.serve(STORE)
        client, other = self.connect(server), self.connect(server)
        os.kill(server.processes()["store[0]"], signal.SIGSTOP)
        sender = threading.Thread(target=client.send, args=[f'put@store[0]($client, 1, 7, "{"x" * 100_000}")'] * 80)
        sender.start()
        self.assertEqual(other.ask("get@store[1]($client, 1, 7)"), "missing(1)")
        self.assertIn("store[0] has not taken its backlog of 1 MiB", client.receive())
        sender.join()
        os.kill(server.processes()["store[0]"], signal.SIGCONT)
        wait_for("the node", lambda: other.ask("get@store[0]($client, 2, 7)").startswith("found"))


class FailingRuleTest(ServeCase):
    def test_an_input_that_makes_a_rule_fail_is_dropped_whole(self) -> None:
        server = self.serve(BANK, "--data", self.data, "--limit", "facts=50000")
        client, rogue = self.connect(server), self.connect(server)
        # Enough for several checkpoints, with bad values among good ones in one tick.
        for first in range(0, 30_000, 3000):
            good = [f"deposit@bank[0]($client, {n}, 1)" for n in range(first, first + 3000)]
            client.send(*good[:1500], f"deposit@bank[0]($client, -1, {2**63 - 1})", *good[1500:])
            answers = sorted(client.receive() for _ in range(3001))
            self.assertEqual(answers[:-1], sorted(f"booked({n})" for n in range(first, first + 3000)))
            self.assertEqual(answers[-1], "error: `deposit` was dropped, since the rule for `balance` overflows a 64-bit integer")
        self.assertIn("`each` divides by zero", rogue.ask("share@bank[0]($client, 1, 0)"))
        self.assertIn("the limit `facts`", rogue.ask("flood@bank[0]($client, 1000000000000)"))
        self.assertEqual(client.ask("share@bank[0]($client, 1, 3)"), "each(1, 10000)")
        self.assertEqual(server.processes(), server.run.json()["nodes"])
        self.assertEqual(server.run.errors().count("drops each `deposit`"), 1)
        server.stop()
        self.assertEqual(self.connect(self.serve(BANK, "--data", self.data)).ask("total@bank[0]($client)"), "holds(30000)")

    def test_a_value_that_has_been_passed_on_fails_only_its_match(self) -> None:
        server = self.serve(BANK, "--step", "decouple bank into teller using state-machine: each")
        client = self.connect(server)
        self.assertEqual(client.ask("deposit@bank[0]($client, 1, 12)"), "booked(1)")
        self.assertEqual(client.ask("share@bank[0]($client, 1, 0)\nshare@bank[0]($client, 2, 4)"), "each(2, 3)")
        server.await_note(r"teller\[0\] skips each match on which the rule for `each` divides by zero")

    def test_a_stored_bad_value_gets_no_input_blamed_and_hides_no_other(self) -> None:
        program = """
            .component front
            .input set(k, v)
            row@back[0](k, v) :~ set(k, v)
            .component back
            .input delete(client, k)
            .input divide(client, n)
            .input sum(client)
            .output is(n)
            row(k, v) :+ row(k, v), !delete(_, k)
            inverse(k, 100 / v, index<>) :- row(k, v)
            is@client(k) :~ delete(client, k)
            is@client(10 / n) :~ divide(client, n)
            is@client(sum<n>) :~ sum(client), inverse(_, n, _)"""
        server = self.serve(program)
        client = self.connect(server)
        client.send("set@front(1, 0)", "set@front(2, 0)", "set@front(3, 5)", "set@front(4, 50)")
        server.await_note("skips each match")
        wait_for("the rows", lambda: client.ask("sum@back($client)") == "is(22)")
        self.assertEqual([client.ask(f"delete@back($client, {k})") for k in (3, 1)], ["is(3)", "is(1)"])
        self.assertIn("was dropped", client.ask("divide@back($client, 0)"))
        self.assertEqual(client.ask("sum@back($client)"), "is(2)")

    def test_state_may_outgrow_the_limits_on_one_tick(self) -> None:
        words = (BANK + "twice(2 * id) :- paid(id, _)\n", "--data", self.data, "--limit", "facts=2000")
        server = self.serve(*words)
        client = self.connect(server)
        for first in range(0, 20_000, 500):
            client.send(*(f"deposit@bank[0]($client, {n}, 1)" for n in range(first, first + 500)))
            self.assertEqual({client.receive()[:6] for _ in range(500)}, {"booked"})
        self.assertIn("was dropped", client.ask("share@bank[0]($client, 1, 0)"))
        self.assertEqual(client.ask("total@bank[0]($client)"), "holds(20000)")
        server.stop()
        self.assertEqual(self.connect(self.serve(*words)).ask("total@bank[0]($client)"), "holds(20000)")

    def test_a_large_answer_arrives_and_one_that_is_too_large_drops_its_request(self) -> None:
        server = self.serve(STORE + ".input dump(client)\n.output rows(key, value)\nrows@c(seal<row>) :~ row(_, _), dump(c)\n")
        client = self.connect(server)

        def dump_with(keys: range) -> str:
            for key in keys:
                self.assertEqual(client.ask(f'put@store[0]($client, 1, {key}, "{key}{"x" * 1_000_000}")'), "stored(1)")
            return client.ask("dump@store[0]($client)")

        lines = [dump_with(range(25))] + [client.receive() for _ in range(25)]
        self.assertEqual([line[:5] for line in lines], ["rows("] * 25 + ["rowsS"])
        self.assertEqual(dump_with(range(25, 70)), "error: `dump` was dropped, since a message is larger than 64 MiB")
        self.assertEqual(server.processes(), server.run.json()["nodes"])

    def test_what_stays_true_is_not_sent_again_after_a_failure(self) -> None:
        program = """
            .component a
            .input put(client, n)
            .output inverse(n)
            kept(client, n) :- put(client, n)
            .persist kept
            inverse@client(60 / n) :~ kept(client, n)"""
        client = self.connect(self.serve(program))
        answers = [client.ask(f"put@a[0]($client, {n})")[:10] for n in (0, 20, 0, 30)]
        self.assertEqual(answers, ["error: `pu", "inverse(3)", "error: `pu", "inverse(2)"])


class RecoveryTest(ServeCase):
    def test_a_dead_node_restarts_with_its_domain_after_a_pause_that_grows(self) -> None:
        server = self.serve(STORE, "--step", "decouple store into crier: heard")
        client = self.connect(server)
        self.assertEqual(client.ask('put@store[0]($client, 1, 7, "tea")'), "stored(1)")
        for _ in range(4):
            before = server.processes()
            os.kill(before["crier[0]"], signal.SIGKILL)
            server.await_restart("crier[0]", before["crier[0]"])
            server.await_restart("store[0]", before["store[0]"])
        self.assertEqual(re.findall(r"restarts in (\S+) s", server.run.errors()), ["0.1", "0.2", "0.4", "0.8"])
        self.assertEqual(server.processes()["store[1]"], server.run.json()["nodes"]["store[1]"])
        self.assertEqual(client.ask("get@store[0]($client, 2, 7)"), 'found(2, "tea")')

    def test_a_stopped_node_that_has_missed_too_much_restarts_and_its_sender_lives(self) -> None:
        program = """
            .component front
            .input put(client, text)
            .output ok()
            pass@back[0](client, text, n) :~ put(client, text), range(0, 8, n)
            .component back
            ok@client() :~ pass(client, "last", _)"""
        server = self.serve(program)
        client, before = self.connect(server), server.processes()
        self.assertEqual(client.ask('put@front($client, "last")'), "ok()")
        os.kill(before["back[0]"], signal.SIGSTOP)
        client.send(*(f'put@front($client, "{n}{"x" * 100_000}")' for n in range(360)))
        server.await_restart("back[0]", before["back[0]"])
        wait_for("an answer", lambda: client.ask('put@front($client, "last")') == "ok()")
        self.assertEqual(server.processes()["front[0]"], before["front[0]"])

    def test_a_folder_of_the_first_format_is_served(self) -> None:
        shutil.copytree(Path(__file__).parent / "data_format_1", self.data)
        client = self.connect(self.serve(self.data / "program.ded", "--data", self.data))
        self.assertEqual(client.ask("recall@vault[0]($client)"), 'recalled(client[1], "tea", client[1001])')

    def test_a_node_that_may_not_restart_stays_dead(self) -> None:
        program = STORE + ".assume no restart store\n"
        self.assert_fails(self.launch(program, "--data", self.data), "could not start again from a data folder", 2)
        server = self.serve(program)
        os.kill(server.processes()["store[0]"], signal.SIGKILL)
        server.await_note("It stays dead")
        client = self.connect(server)
        self.assertEqual(client.ask("get@store[0]($client, 1, 7)"), "error: store[0] is down, so the input was not sent")
        self.assertEqual(client.ask("get@store($client, 1, 7)"), "missing(1)")

    def test_the_data_folder_keeps_facts_keys_and_addresses_through_any_end(self) -> None:
        program = STORE + """
            .input greet(client)
            .output signed(signature)
            .output guests(set)
            .log guest
            guest(client) :- greet(client)
            .persist guest
            signed@client(s) :~ greet(client), sign(1, s)
            guests@client(cert<other>) :~ greet(client), guest(other)"""
        addresses, signatures = [], set()
        for start, end in enumerate((signal.SIGTERM, signal.SIGKILL, signal.SIGINT)):
            server = self.serve(f"# Start {start}.\n" + program, "--data", self.data)
            client = self.connect(server)
            addresses.append(client.ask("whoami@store[0]($client)")[4:-1])
            guests, signature = sorted([client.ask("greet@store[0]($client)"), client.receive()])
            self.assertEqual(guests, f"guests({{{', '.join(addresses)}}})")
            signatures.add(signature)
            server.run.process.send_signal(end)
            self.assertEqual(server.run.finish(), -end if end == signal.SIGKILL else 0)
            self.assert_nothing_is_left()
        self.assertEqual((len(set(addresses)), len(signatures)), (3, 1))
        self.assertEqual(self.data.stat().st_mode & 0o077, 0)

    def test_a_folder_of_another_program_is_refused_untouched(self) -> None:
        def contents() -> dict[Path, tuple[bytes, int]]:
            return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in self.data.iterdir()}

        server = self.serve(STORE, "--data", self.data)
        self.assertEqual(self.connect(server).ask('put@store[0]($client, 1, 7, "tea")'), "stored(1)")
        self.assert_fails(self.launch(STORE, "--data", self.data), "in use by another server", 2)
        server.stop()
        before = contents()
        self.assert_fails(self.launch(BANK, "--data", self.data), "another program or recipe", 2)
        self.assert_fails(self.launch(STORE, "--data", self.data, "--step", "decouple store into b: heard"), "or recipe", 2)
        self.assert_fails(self.launch(STORE, "--data", self.folder), "has other files in it", 2)
        self.assertEqual(contents(), before)

        again = self.serve(self.data / "program.ded", "--data", self.data)
        self.assertEqual(self.connect(again).ask("get@store[0]($client, 1, 7)"), 'found(1, "tea")')
        again.stop()
        (self.data / "store[1].wal").unlink()
        self.assert_fails(self.launch(STORE, "--data", self.data), r"cannot open its log .*store\[1\].wal")
        manifest = self.data / "service.json"
        manifest.write_text(manifest.read_text().replace('"clients": 2000', '"clients": 1000'))
        self.assert_fails(self.launch(STORE, "--data", self.data), "damaged `service.json`", 2)

    def test_a_stop_answers_what_is_under_way(self) -> None:
        server = self.serve(STORE)
        client = self.connect(server)
        self.assertEqual(client.ask("get@store[1]($client, 1, 7)"), "missing(1)")
        os.kill(server.processes()["store[0]"], signal.SIGSTOP)
        self.assertEqual(client.ask('put@store[0]($client, 2, 7, "tea")\nget@store[1]($client, 3, 7)'), "missing(3)")
        node = server.processes()["store[0]"]
        server.run.process.terminate()
        with contextlib.suppress(ProcessLookupError):
            os.kill(node, signal.SIGCONT)
        self.assertEqual(list(iter(client.receive, "")), ["stored(2)"])
        self.assertEqual(server.run.finish(), 0)


if __name__ == "__main__":
    run_tests()
