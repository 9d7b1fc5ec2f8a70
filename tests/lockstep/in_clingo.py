"""Molly's rounds as an answer set program. It reads Molly's text by itself, and shares nothing with Perdix."""

import itertools
import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

ATOM = re.compile(r"(notin )?(\w+)\((.*)\)(?:@(\w+))?")
AGGREGATE = re.compile(r"(\w+)<(.*)>")
# Strings are matched too, so that no word in them is taken for a variable.
WORD = re.compile(r'"[^"]*"|\b[A-Z]\w*|\b_\b')

NETWORK = """
time(1..end).
{ lost(A, B, T) } :- node(A), node(B), A != B, time(T), T < until.
{ crashed(A, T) : time(T) } 1 :- node(A).
:- #count { A : crashed(A, _) } > crashes.
down(A, T) :- crashed(A, C), time(T), C <= T.
link(A, A, T) :- node(A), time(T).
link(A, B, T) :- node(A), node(B), time(T), not lost(A, B, T), not down(A, T).
in_crash(crash(O, A, C), T) :- node(O), crashed(A, C), time(T).
"""


@dataclass(frozen=True)
class Bounds:
    end: int
    loss_until: int
    crashes: int


def text_of(path: Path) -> str:
    text = re.sub(r"//.*", "", path.read_text())
    return re.sub(r'include "(.*)";', lambda found: text_of(path.parent / found[1]), text)


def items_of(text: str) -> list[str]:
    return [item.strip() for item in re.split(r",(?![^(]*\))", text)]


def variables_of(text: str) -> list[str]:
    return [word for word in WORD.findall(text) if not word.startswith('"')]


def held(relation: str, arguments: str, time: str) -> str:
    """Each relation has a predicate of its own. With one for all, clingo would take every rule for recursive."""
    return f"in_{relation}({relation}({arguments}), {time})"


def body_of(literals: list[str]) -> tuple[str, str]:
    """The body, in which each `_` of a positive atom has a name, and its first location."""
    numbers = itertools.count()
    bound = {name for literal in literals if not literal.startswith("notin") for name in variables_of(literal)}
    parts, locations = ["time(Now)"], []
    for literal in literals:
        if literal.startswith("notin"):
            literal = WORD.sub(lambda word: word[0] if word[0][0] == '"' or word[0] in bound else "_", literal)
        else:
            literal = WORD.sub(lambda word: f"Any{next(numbers)}" if word[0] == "_" else word[0], literal)
        atom = ATOM.fullmatch(literal)
        parts.append("not " * bool(atom[1]) + held(atom[2], atom[3], atom[4] or "Now") if atom else literal)
        locations += items_of(atom[3])[:1] if atom else []
    return ", ".join(parts), locations[0] if locations else ""


def aggregate_of(function: str, operand: str, body: str, group: set[str]) -> str:
    def inner(text: str) -> str:
        return WORD.sub(lambda word: word[0] if word[0][0] in '"_' or word[0] in group else word[0] + "'", text)

    match = ", ".join(sorted(set(variables_of(body)) - {"_"}))
    terms = match if operand == "*" else f"{operand}, {match}" if function == "sum" else operand
    return f"#{function} {{ {inner(terms)} : {inner(body)} }}"


def rule_of(clause: str) -> str:
    head_text, _, body_text = clause.partition(":-")
    head = ATOM.fullmatch(head_text.strip())
    assert head, clause
    body, sender = body_of(items_of(body_text) if body_text else [])
    arguments, when = items_of(head[3]), head[4]
    plain = [argument for argument in arguments if not AGGREGATE.fullmatch(argument)]
    group = {"Now", *variables_of(" ".join(plain + [sender] * (when == "async")))}
    conditions = [body]
    for column, argument in enumerate(arguments):
        if found := AGGREGATE.fullmatch(argument):
            arguments[column] = f"Result{column}"
            conditions.append(f"Result{column} = {aggregate_of(found[1], found[2], body, group)}")
    if when == "async":
        conditions.append(f"link({sender}, {arguments[0]}, Now)")
    is_later = when in ("next", "async")
    if when:
        conditions.append("Now < end" if is_later else f"Now = {when}")
    fact = held(head[2], ", ".join(arguments), "Now + 1" if is_later else "Now")
    return f"{fact} :- {', '.join(conditions)}. at(F, T) :- in_{head[2]}(F, T)."


class Opinion:
    def __init__(self, text: str, nodes: list[str], bounds: Bounds) -> None:
        self.bounds = bounds
        clauses = [" ".join(clause.split()) for clause in text.split(";") if clause.strip()]
        self.rules = "\n".join([*map(rule_of, clauses), *(f'node("{node}").' for node in nodes), NETWORK])

    def solve(self, more: str, bounds: Bounds) -> list[str] | None:
        """The atoms of the best model, if there is any."""
        constants = f"#const end={bounds.end}. #const until={bounds.loss_until}. #const crashes={bounds.crashes}."
        done = subprocess.run(["clingo", "--outf=2", "--warn=none", "--opt-strategy=usc"], text=True, check=False,
                              input=f"{constants}\n{self.rules}\n{more}", capture_output=True, timeout=60)
        answer = json.loads(done.stdout)
        assert answer["Result"] != "UNKNOWN", done.stderr
        return None if answer["Result"] == "UNSATISFIABLE" else list(answer["Call"][0]["Witnesses"][-1]["Value"])

    def rounds(self, losses: list[tuple[str, str, int]], crashes: list[tuple[str, int]]) -> list[set[str]]:
        """The facts at each time, without spaces. The faults must be within the bounds."""
        faults = [f'lost("{one}", "{other}", {time})' for one, other, time in losses]
        faults += [f'crashed("{node}", {time})' for node, time in crashes]
        exactly = "".join(f":- not {fault}." for fault in faults)
        exactly += f":- #count {{ A, B, T : lost(A, B, T); A : crashed(A, _) }} > {len(faults)}."
        atoms = self.solve(exactly + "#show at/2.", self.bounds if faults else Bounds(self.bounds.end, 0, 0))
        assert atoms is not None, f"these faults are not within the bounds: {faults}"
        rounds: list[set[str]] = [set() for _ in range(self.bounds.end)]
        for atom in atoms:
            fact, _, time = atom[len("at("):-1].rpartition(",")
            rounds[int(time) - 1].add(fact.replace(" ", ""))
        return rounds

    def fewest_faults(self) -> int | None:
        """Of a counterexample, if there is one."""
        last = self.rounds([], [])[-1]
        goals = [fact.removeprefix("post") for fact in last if fact.startswith("post(")]
        question = "".join(f"broken :- at(pre{goal}, end), not at(post{goal}, end)." for goal in goals)
        atoms = self.solve(question + ":- not broken. #show lost/3. #show crashed/2."
                           "#minimize { 1, A, B, T : lost(A, B, T); 1, A : crashed(A, _) }.", self.bounds)
        return None if atoms is None else len(atoms)
