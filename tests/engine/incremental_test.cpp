// The engine against the plain evaluator, tick by tick, on random programs whose facts come and go.
// PERDIX_TRIALS=5000 tries more programs.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/analysis/analyses.h"
#include "core/engine/encoding.h"
#include "core/engine/node.h"
#include "core/engine/plan.h"
#include "tests/random/changing_programs.h"
#include "tests/random/reference.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::incremental_test {

using namespace engine;

namespace {

constexpr int ticksInTrial = 40;

std::string listOf(const auto& facts) {
    std::string text;
    for (const Fact& fact : facts) text += toString(fact) + " ";
    return text;
}

/// All that can be seen of one tick.
struct Observation {
    Facts facts;
    Facts logged;
    std::multiset<std::string> sent;
    bool settled = false;

    std::string text() const {
        return fmt::format("facts {}\nlogged {}\nsent {}\nsettled {}", listOf(facts), listOf(logged),
                           fmt::join(sent, "; "), settled);
    }
};

/// A node as the language defines it: each tick is evaluated from nothing.
class PlainNode {
public:
    PlainNode(const Executable& executable, NodeId id) : executable_(executable), id_(id) {}

    Observation tick(const std::vector<Fact>& input) {
        std::vector<Fact> given = input;
        given.insert(given.end(), carried_.begin(), carried_.end());
        Moment moment(executable_, id_, tick_++, given);
        moment.derive();
        Facts next;
        std::set<std::string> messages;
        for (const Rule& rule : component().rules) {
            if (rule.kind == RuleKind::SameTick) continue;
            for (const Conclusion& one : moment.conclusionsOf(rule)) {
                if (one.to) messages.insert(fmt::format("{}to {}", listOf(one.facts), toString(*one.to)));
                if (!one.to) next.insert(one.facts.front());
            }
        }
        Observation seen{moment.facts(), newlyLogged(moment.facts()), {}, input.empty() && next == carried_};
        send(messages, input.empty() && settled_, seen);
        factsLost += std::ranges::count_if(last_, [&](const Fact& fact) { return !seen.facts.contains(fact); });
        carried_ = std::move(next);
        last_ = seen.facts;
        settled_ = seen.settled;
        return seen;
    }

    /// What a restored node no longer knows.
    void forget() {
        last_.clear();
        standing_.clear();
        settled_ = false;
    }

    std::ptrdiff_t factsLost = 0;

private:
    const Component& component() const {
        return executable_.program().component(*executable_.deployment()[id_].component);
    }

    Facts newlyLogged(const Facts& facts) const {
        Facts logged;
        for (const Declaration& declaration : component().declarations) {
            for (const Fact& fact : facts) {
                if (declaration.kind == DeclarationKind::Log && fact.relation == declaration.name &&
                    !last_.contains(fact))
                    logged.insert(fact);
            }
        }
        return logged;
    }

    void send(const std::set<std::string>& messages, bool waking, Observation& seen) {
        for (const std::string& message : messages) {
            const bool repeat = standing_.contains(message);
            if (!repeat || waking) seen.sent.insert((repeat ? "again " : "") + message);
        }
        if (!seen.settled) return;
        for (const std::string& message : std::exchange(standing_, messages)) {
            if (message.starts_with("poke(") && !messages.contains(message)) seen.sent.insert(message);
        }
    }

    const Executable& executable_;
    NodeId id_;
    Tick tick_ = 0;
    Facts carried_;
    Facts last_;
    std::set<std::string> standing_;
    bool settled_ = false;
};

class ObservedNode : private TickSink {
public:
    ObservedNode(const ExecutablePtr& executable, NodeId id) : node(executable, id), executable_(*executable) {}

    Observation tick(const std::vector<Fact>& input) {
        seen_ = {};
        const bool wasSettled = node.settled();
        for (const Fact& fact : input) {
            node.receive(executable_.channelOf(*executable_.program().findRelation(ComponentId(0), fact.relation)),
                         toWords(fact.values, executable_.deployment(), node.heap()));
        }
        node.tick(*this);
        // A transient fact may be logged again in the very next tick, which no settled node sees.
        if (!wasSettled) std::erase_if(seen_.logged, [this](const Fact& fact) { return last.contains(fact); });
        const std::vector<Fact> facts = node.facts();
        last = seen_.facts = {facts.begin(), facts.end()};
        seen_.settled = node.settled();
        return seen_;
    }

    Node node;
    Facts last;

private:
    void send(ChannelId channel, NodeId to, Row row, bool repeat) override {
        const Deployment& deployment = executable_.deployment();
        const std::vector<Value> values =
            toValues(row, executable_.channels()[channel].columns, deployment, node.heap());
        seen_.sent.insert(fmt::format("{}{}to {}", repeat ? "again " : "", listOf(executable_.factsOf(channel, values)),
                                      deployment[to].name));
    }

    void log(RelationId id, Row row) override {
        Fact fact{executable_.program().relations[id].name, {}};
        for (const Word word : row) fact.values.push_back({static_cast<std::int64_t>(word)});
        seen_.logged.insert(fact);
    }

    const Executable& executable_;
    Observation seen_;
};

/// Mostly none or few, so that state outlives the changes, and now and then a flood. The node must read them.
std::vector<Fact> randomInput(Dice& dice, const Analyses& analyses, int tick) {
    std::vector<Fact> input;
    const std::set<RelationId> relations = analyses.program().clientInputs(ComponentId(0));
    for (int left = tick == 1 ? 40 : dice.oneOf({0, 0, 0, 1, 1, 1, 2, 3, 15}); left > 0; --left) {
        const RelationId id = dice.pick(relations);
        if (analyses.usage(ComponentId(0))[id].readers.empty()) continue;
        Fact& fact = input.emplace_back(Fact{analyses.program().relations[id].name, {}});
        while (fact.values.size() < analyses.program().relations[id].arity())
            fact.values.push_back({static_cast<std::int64_t>(dice.below(changingDomain))});
    }
    return input;
}

/// The relations that have no table, since the only rule that reads them has taken over theirs.
std::set<std::string> unstoredRelations(const Executable& executable) {
    std::set<std::string> names;
    for (const StratumPlan& stratum : executable.plan(ComponentId(0)).strata) {
        for (const RulePlan& rule : stratum.rules) {
            if (rule.reader) names.insert(rule.rule->head.name);
        }
    }
    return names;
}

}  // namespace

class IncrementalTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theEngineAgreesWithThePlainEvaluatorInEveryTick() {
        const int trials =
            qEnvironmentVariableIsSet("PERDIX_TRIALS") ? qEnvironmentVariableIntValue("PERDIX_TRIALS") : 200;
        std::ptrdiff_t factsLost = 0;
        int trialsWithFusion = 0;
        for (int seed = 0; seed < trials; ++seed) {
            Dice dice(seed);
            const std::string text = randomChangingProgram(dice);
            const ProgramPtr program = load(text);
            const Analyses analyses(program);
            // In turn as the simulator compiles it, and as real nodes do.
            const auto executable =
                std::make_shared<const Executable>(program, CompileOptions{.showsEveryFact = seed % 2 == 0});
            const std::set<std::string> unstored = unstoredRelations(*executable);
            QVERIFY(seed % 2 != 0 || unstored.empty());
            trialsWithFusion += unstored.empty() ? 0 : 1;
            const NodeId id = *executable->deployment().find({"node", 0});
            PlainNode plain(*executable, id);
            ObservedNode engine(executable, id);
            for (int tick = 0; tick < ticksInTrial; ++tick) {
                if (dice.percent(3)) {
                    engine.node.restore(engine.node.save());
                    engine.last.clear();
                    plain.forget();
                }
                // Enough garbage that the heap is swept, and whatever the engine fails to mark is lost.
                if (dice.percent(15))
                    engine.node.heap().intern(std::string(std::size_t{1} << 19U, static_cast<char>(tick)));
                const std::vector<Fact> input = randomInput(dice, analyses, tick);
                Observation defined = plain.tick(input);
                std::erase_if(defined.facts, [&](const Fact& fact) { return unstored.contains(fact.relation); });
                const std::string expected = defined.text();
                const std::string actual = engine.tick(input).text();
                if (actual == expected) continue;
                fmt::print("{}\ninput {}\n\nengine:\n{}\n\nplain:\n{}\n", text, listOf(input), actual, expected);
                QFAIL(fmt::format("they differ in tick {} of seed {}", tick, seed).c_str());
            }
            factsLost += plain.factsLost;
        }
        QVERIFY2(factsLost > std::ptrdiff_t{trials} * ticksInTrial, "too few facts were deleted for a fair test");
        QVERIFY2(trialsWithFusion > trials / 8, "too few aggregates were fused with their readers");
    }
};

const Suite<IncrementalTest> suite("incremental_test");

}  // namespace perdix::test::incremental_test

#include "incremental_test.moc"
