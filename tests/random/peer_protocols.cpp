#include "tests/random/peer_protocols.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/load.h"
#include "core/language/spelling.h"

namespace perdix::test {
namespace {

/// `m0` to `m2` are messages, `d0` and `d1` hold for a tick, and `s0` and `s1` are kept. Each has a peer and a number.
constexpr int peerMessages = 3;

/// It binds `a` and `n`. Messages with a higher number than its `rank` can be sent without making a cycle.
struct Trigger {
    std::string body;
    int rank = -1;
};

std::string peerGuard(Dice& dice) {
    const int which = dice.between(0, 1);
    if (dice.percent(6))
        return dice.oneOf({"a < me", "a != p[0]", "instance(a, 1)", "hash(a, h), h % 2 == 0", "first(a)"});
    return fmt::format(
        fmt::runtime(dice.oneOf({"term(n)", "term(n)", "term(t), n >= t", "!s{0}(a, _)", "!s{0}(_, n)", "s{0}(_, n)",
                                 "!s{0}(_, _)", "!flag()", "!flag()", "flag()", "tally(n, k), k >= 2", "a != me",
                                 "!m{0}(_, _)", "m{0}(b, n), b != a", "!d{0}(a, n)", "n > 0", "!beat()"})),
        which);
}

std::string peerRule(const Trigger& trigger, std::vector<Trigger>& triggers, Dice& dice) {
    std::string body = trigger.body + ", self(me)";
    for (int guards = dice.oneOf({0, 0, 1, 1, 2}); guards > 0; --guards) body += ", " + peerGuard(dice);
    const int which = dice.between(0, 1);
    const int message = dice.percent(4) ? 0 : trigger.rank + 1;
    if (message < peerMessages && dice.percent(trigger.rank < 0 ? 70 : 30)) {
        triggers.push_back({fmt::format("m{}(a, n)", message), message});
        const char* form = dice.oneOf({"m{}@a(me, n) :~ {}", "m{}@x(me, n) :~ {}, p(x), x != me",
                                       "m{}@x(me, n) :~ {}, p(x), x != me", "m{}@a(me, u) :~ {}, term(u)"});
        return fmt::format(fmt::runtime(form), message, body);
    }
    if (dice.percent(20)) {
        triggers.push_back({fmt::format("d{}(a, n)", which), trigger.rank});
        const char* form = dice.oneOf({"d{}(a, n) :- {}", "d{}(choose<a>, n) :- {}", "d{}(me, count<a>) :- {}"});
        return fmt::format(fmt::runtime(form), which, body);
    }
    if (dice.percent(4)) return fmt::format("terms(2 / (n - 2) + 2) :+ {}", body);
    if (dice.percent(30)) {
        const char* copy = dice.oneOf({"terms(n) :- {1}", "terms(n) :- {1}", "s{0}(a, n) :- {1}"});
        return fmt::format(fmt::runtime(copy), which, trigger.body);
    }
    return fmt::format(
        fmt::runtime(dice.oneOf({"s{0}(a, n) :- {1}", "s{0}(a, n) :+ {1}", "s{0}(a, n) :+ {1}", "s{0}(me, n) :+ {1}",
                                 "flag() :+ {1}", "terms(n) :+ {1}", "out@c(n) :~ {1}, client(c)",
                                 "out@c(n) :~ {1}, client(c)", "s{0}(choose<a>, n) :+ {1}"})),
        which, body);
}

PeerProtocol draftPeerProtocol(Dice& dice) {
    const int peers = dice.oneOf({2, 2, 3});
    PeerProtocol protocol{
        fmt::format("first(a) :- p(a), instance(a, 0)\n.component p {}\n.input go(n)\n.output out(n)\n"
                    "terms(0)\n.persist terms\nterm(max<n>) :- terms(n)\n"
                    "tally(n, count<a>) :- s0(a, n)\n.relation flag()\n.persist flag\n",
                    peers)};
    std::vector<Trigger> triggers{{"go(n), self(a)"}};
    const bool hasTimer = dice.percent(50);
    protocol.frame += hasTimer ? ".timer beat 1s\n" : ".relation beat()\n";
    if (hasTimer)
        triggers.push_back({dice.oneOf({"beat(), self(a), term(n)", "beat(), self(a), term(w), n = w + 1, n < 4"})});
    for (const char* name : {"m0", "m1", "m2", "d0", "d1", "s0", "s1"})
        protocol.frame += fmt::format(".relation {}(peer, n)\n", name);
    for (const char* name : {"s0", "s1"}) {
        const char* keeping = dice.oneOf({".persist {0}\n", ".persist {0}\n", ".persist {0}\n.log {0}\n",
                                          "{0}(a, n) :+ {0}(a, n), term(n)\n", "{0}(a, n) :+ {0}(a, n), !m2(a, _)\n"});
        protocol.frame += fmt::format(fmt::runtime(keeping), name);
    }
    protocol.frame += dice.oneOf({".send go@p(1)\n", ".send go@p(1)\n", ".send go@p[0](1)\n.send go@p[0](2)\n",
                                  ".send go@p[0](1)\n.send go@p[1](2)\n", ".send go@p[0](1)\n",
                                  ".send go@p[0](1)\n.send go@p[0](n + 1) after out(n)\n"});
    if (dice.percent(8)) triggers.push_back({"s1(a, n)", 1});
    for (int left = dice.between(4, 9); left > 0; --left) {
        // The later triggers are the deeper ones, and would otherwise seldom be used.
        const Trigger trigger = dice.percent(40) ? triggers.back() : dice.pick(triggers);
        protocol.rules.push_back(peerRule(trigger, triggers, dice));
    }
    return protocol;
}

std::string peerAtom(std::string_view node, Dice& dice) {
    const int number = dice.between(0, 2);
    const char* form = dice.oneOf({"s0@{0}(_, {1})", "s1@{0}(_, {1})", "s0@{0}({0}, _)", "s1@{0}(x, _)", "s0@{0}(y, _)",
                                   "flag@{0}()", "term@{0}({1})", "tally@{0}(_, 2)", "out({1})", "s1@{0}(p[1], _)"});
    return fmt::format(fmt::runtime(form), node, number);
}

}  // namespace

std::string PeerProtocol::text() const {
    return fmt::format("{}{}\n", frame, fmt::join(rules, "\n"));
}

PeerProtocol randomPeerProtocol(Dice& dice) {
    for (;;) {
        PeerProtocol protocol = draftPeerProtocol(dice);
        if (loadProgram(makeSource("peers.ded", protocol.text())).value) return protocol;
    }
}

std::string randomPeerProperty(PropertyKind kind, Dice& dice) {
    std::vector<std::string> body{"p(x), p(y), x != y", peerAtom("x", dice)};
    for (int left = dice.between(0, 2); left > 0; --left) {
        const char* sign = dice.percent(kind == PropertyKind::Never ? 15 : 45) ? "!" : "";
        const char* node = dice.oneOf({"x", "y", "y"});
        body.push_back(sign + peerAtom(node, dice));
    }
    if (dice.percent(10)) body.emplace_back(dice.oneOf({"crashed(y)", "!crashed(y)"}));
    return fmt::format("{} {}\n", language::spell(language::propertySpellings, kind), fmt::join(body, ", "));
}

}  // namespace perdix::test
