// Gives a random protocol a random property, and faults.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/engine/recovery.h"
#include "core/language/located.h"
#include "core/language/spelling.h"
#include "core/simulate/run_properties.h"
#include "tests/verify/random_subject.h"

namespace perdix::test {

/// The facts of some runs, half of them at their node.
inline std::vector<Fact> someFacts(RandomSubject& subject) {
    std::set<Fact> facts;
    for (int run = 0; run < 3; ++run) {
        const Trace trace = subject.play(subject.options.faults).trace();
        for (const NodeId node : trace.nodes.ids()) {
            for (const auto& [fact, spans] : trace.nodes[node].spans) {
                // A property cannot name both a marker and a relation that hides it.
                const auto differs = [&](const Relation& one) {
                    return one.name == fact.relation && !one.admits(fact);
                };
                if (std::ranges::any_of(subject.program->relations, differs)) continue;
                const Address& address = trace.executable->deployment()[node].address;
                facts.insert(subject.dice.percent(50) ? fact : language::locatedFact(fact, address));
            }
        }
    }
    return {facts.begin(), facts.end()};
}

/// What the simulator shows that the checker must not deny: a broken `.never`, or a match of a `.sometimes`.
inline bool isShownBy(const Trace& run) {
    const simulate::RunVerdict verdict = simulate::judgeRun(run).back();
    return verdict.property->kind == PropertyKind::Sometimes ? verdict.verdict == simulate::PropertyVerdict::Held
                                                             : verdict.isFlaw();
}

inline std::string randomProperty(PropertyKind kind, const std::vector<Fact>& facts, Dice& dice) {
    std::vector<std::string> body{toString(dice.pick(facts)),
                                  (dice.percent(70) ? "!" : "") + toString(dice.pick(facts))};
    if (dice.percent(30)) body.emplace_back(dice.percent(60) ? "!crashed(_)" : "crashed(_)");
    std::string observer;
    if (dice.percent(30)) {
        observer = fmt::format(".observer\nwitnesses(count<*>) :- {}\n", body.front());
        body.front() = "witnesses(_)";
    }
    return fmt::format("{}{} {}\n", observer, language::spell(language::propertySpellings, kind),
                       fmt::join(body, ", "));
}

/// False if the program has too few facts. Most random properties match in any run, so it prefers one that does not.
inline bool addProperty(RandomSubject& subject, PropertyKind kind) {
    Dice& dice = subject.dice;
    subject.options.faults = {dice.between(0, 1), dice.between(0, 1), dice.between(0, 1)};
    if (engine::objectionToRestarts(*simulate::compileForSimulation(subject.program, 0)))
        subject.options.faults.restarts = 0;
    const std::vector<Fact> facts = someFacts(subject);
    if (facts.size() < 3) return false;
    const std::string protocol = subject.text;
    for (int attempts = dice.between(1, 6); attempts > 0; --attempts) {
        subject.text = protocol + randomProperty(kind, facts, dice);
        subject.program = load(subject.text);
        if (!isShownBy(subject.play().trace()) && !isShownBy(subject.play().trace())) break;
    }
    return true;
}

}  // namespace perdix::test
