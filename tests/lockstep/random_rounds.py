"""Small random programs in Molly's dialect. Every relation has a node and a number."""

import random

NODES = ["a", "b", "c"]
# A same-tick rule reads no later relation than its own, and negates or aggregates only earlier ones.
RELATIONS = ["r0", "r1", "r2", "r3", "r4"]


def random_rule(dice: random.Random) -> str:
    level = dice.randrange(1, len(RELATIONS))
    when = dice.choice(["", "", "@next", "@async", "@async"])
    aggregates = dice.random() < 0.3
    earlier = RELATIONS if when else RELATIONS[:level]
    readable = earlier if when or aggregates else RELATIONS[: level + 1]

    body = [f"{dice.choice(readable)}(A, X)"]
    nodes, numbers = ["A"], ["X"]
    if when == "@async" or dice.random() < 0.4:
        body.append("peer(A, B)")
        nodes.append("B")
    if dice.random() < 0.4:
        body.append(f"{dice.choice(readable)}({dice.choice([*nodes, '_'])}, Y)")
        numbers.append("Y")
    if dice.random() < 0.35:
        number = dice.choice([*numbers, "_", "X+1"])
        body.append(f"notin {dice.choice(earlier)}({dice.choice([*nodes, '_'])}, {number})")
    if dice.random() < 0.15:
        body.append(f"{dice.choice(['', 'notin '])}{dice.choice(earlier)}({dice.choice(nodes)}, _)@1")
    if dice.random() < 0.1:
        body.append(f"notin crash(_, {dice.choice(nodes)}, {dice.choice(['_', '2'])})")
    if dice.random() < 0.2:
        body.append(f"X {dice.choice(['<', '>=', '!=', '=='])} {dice.choice([*numbers[1:], '1', '2'])}")

    value = dice.choice(numbers)
    if aggregates:
        value = dice.choice([f"count<{value}>", f"count<{nodes[0]}>", f"min<{value}>", f"max<{value}>"])
        # Sums and counts of matches are kept out of the cycles, where their values would multiply.
        if dice.random() < 0.3:
            return f"total({nodes[-1]}, {dice.choice(['sum<X>', 'count<*>'])}){when} :- {', '.join(body)};"
    elif dice.random() < 0.25:
        body.append(f"{value} < 3")
        value += "+1"
    return f"{RELATIONS[level]}({nodes[-1]}, {value}){when} :- {', '.join(body)};"


def random_program(seed: int) -> str:
    dice = random.Random(seed)
    lines = [f'peer("{one}", "{other}")@1;' for one in NODES for other in NODES if dice.random() < 0.7]
    lines += ['peer("a", "b")@1;', "peer(A, B)@next :- peer(A, B);", 'total("a", 0)@1;']
    lines += [f'{name}("{dice.choice(NODES)}", {dice.randrange(3)})@{dice.choice("112")};' for name in RELATIONS * 2]
    lines += [f"{name}(A, X)@next :- {name}(A, X);" for name in RELATIONS if dice.random() < 0.6]
    lines.append("r0(B, X)@async :- r0(A, X), peer(A, B);")
    rules = [random_rule(dice) for _ in range(dice.randint(4, 9))]
    lines += rules
    goal = dice.choice(rules).partition("(")[0]
    other = dice.choice(RELATIONS)
    condition = dice.choice(["", ", notin crash(_, _, _)", ", notin crash(_, A, _)", f", {other}(A, X)"])
    lines.append("number(X) :- r0(_, X)@1; number(X+1) :- number(X), X < 5;")
    lines.append(f"pre(A, X) :- peer(_, A), number(X){condition};")
    lines.append(f"post(A, X) :- {goal}(A, X);")
    return "\n".join(lines)
