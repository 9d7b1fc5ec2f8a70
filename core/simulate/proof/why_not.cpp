// Why a fact is missing: whether it came too late or went too early, which messages with it are lost or on their way,
// and where each rule that could have given it in time came nearest.
#include <fmt/format.h>

#include <algorithm>

#include "core/language/printer.h"
#include "core/simulate/proof/failed_rule.h"
#include "core/simulate/scenario.h"

namespace perdix::simulate {
namespace {

struct Sighting {
    Fact fact;
    Place place;
};

class Inquiry {
public:
    Inquiry(std::shared_ptr<const Prover> prover, Question question)
        : prover_(std::move(prover)), question_(std::move(question)) {
        if (question_.ticks) findSightings();
    }

    std::string text() const { return (question_.known.empty() ? "" : "another ") + language::toString(pattern()); }

    std::string reason() const {
        if (!question_.node) return "never holds";
        const std::string& name = trace().nameOf(*question_.node);
        if (holdsInTime())
            return fmt::format("on {} at tick {}, none fits the rest of the rule", name, earlier_->place.tick);
        if (isLostInRestart())
            return fmt::format("was lost when {} restarted, after tick {}, since no log had it", name,
                               earlier_->place.tick);
        if (earlier_)
            return fmt::format("no longer holds on {} at tick {}; it last did at tick {}", name, question_.ticks->first,
                               earlier_->place.tick);
        if (later_)
            return fmt::format("does not hold yet on {} at tick {}; it first does at tick {}", name,
                               question_.ticks->last, later_->place.tick);
        return "never holds on " + name;
    }

    /// The first tick in which the fact would have been in time. One that is kept may come long before it is needed.
    Tick firstUsefulTick() const {
        const std::optional<ComponentId> component = prover_->componentOf(*question_.node);
        const auto keepsIt = [this](const Rule& rule) {
            return rule.head.name == pattern().relation && carriesForward(rule);
        };
        const bool isKept = component && std::ranges::any_of(program().component(*component).rules, keepsIt);
        return isKept ? firstTickWithout() : question_.ticks->first;
    }

    std::vector<ProofNode> children() const {
        std::vector<ProofNode> found = undelivered();
        for (const std::optional<Sighting>& sighting : {earlier_, later_}) {
            if (sighting) found.push_back(prover_->prove(sighting->fact, sighting->place));
        }
        for (const ComponentId component : program().syntax.components.ids()) {
            for (const RuleRef ref : program().rulesOf(component)) {
                const Rule& rule = program().rule(ref);
                if (rule.head.name != pattern().relation && !sealedAtom(rule)) continue;
                const Mention mention =
                    isSighted() && rule.kind != RuleKind::SameTick ? Mention::IfTried : Mention::Always;
                std::vector<ProofNode> failures = whyRuleFails(*prover_, ref, question_, ticksFor(ref), mention);
                const std::size_t count = failures.size();
                std::ranges::move(listOf(count, "nodes", [all = std::move(failures)](std::size_t i) { return all[i]; }),
                                  std::back_inserter(found));
            }
            if (!isSighted()) addOutsideCauses(component, found);
        }
        return found;
    }

private:
    const Trace& trace() const { return prover_->trace(); }
    const CheckedProgram& program() const { return prover_->program(); }
    const language::FactPattern& pattern() const { return question_.pattern; }
    bool isWanted(const Fact& fact) const { return pattern().matches(fact) && !question_.known.contains(fact); }
    bool isSighted() const { return earlier_ || later_; }
    /// A pattern says less than an atom can, so a fact may match it and still be of no use.
    bool holdsInTime() const { return earlier_ && earlier_->place.tick >= question_.ticks->first; }
    bool isLostInRestart() const { return earlier_ && prover_->startsAt({*question_.node, firstTickWithout()}); }
    Tick firstTickWithout() const { return earlier_ ? earlier_->place.tick + 1 : 0; }

    void findSightings() {
        const NodeId node = *question_.node;
        const Tick deadline = question_.ticks->last;
        for (const TraceIndex::History* history : prover_->index().historiesOf(pattern(), node)) {
            const auto& [fact, spans] = *history;
            if (!isWanted(fact)) continue;
            const auto next = std::ranges::upper_bound(spans, deadline, {}, &TickSpan::first);
            if (next != spans.end() && (!later_ || next->first < later_->place.tick))
                later_ = {fact, {node, next->first}};
            if (next == spans.begin()) continue;
            const Tick last = std::min((next - 1)->last, deadline);
            if (!earlier_ || last > earlier_->place.tick) earlier_ = {fact, {node, last}};
        }
    }

    std::vector<ProofNode> undelivered() const {
        std::vector<std::pair<MessageId, Fact>> lost;
        std::set<std::pair<NodeId, Fact>> named;
        for (const MessageId id : prover_->undelivered()) {
            const NodeId to = trace().messages[id].to;
            if (question_.node.value_or(to) != to) continue;
            for (const Fact& fact : trace().factsOf(id)) {
                if (isWanted(fact) && named.emplace(to, fact).second) lost.emplace_back(id, fact);
            }
        }
        return listOf(lost.size(), "messages", [prover = prover_, lost](std::size_t i) {
            const Trace& run = prover->trace();
            const Message& message = run.messages[lost[i].first];
            ProofNode child = prover->nodeAt(ProofKind::Undelivered, toString(lost[i].second), message.to, {});
            child.fact = lost[i].second;
            child.reason =
                fmt::format("{} {}{}", message.fate == Fate::Dropped ? "dropped on its way to" : "still in flight to",
                            run.nameOf(message.to), run.nodes[message.to].stoppedStep ? ", which has stopped" : "");
            prover->proveSending(lost[i].first, child);
            return child;
        });
    }

    ProofNode outsideCause(std::string reason) const {
        ProofNode node = prover_->nodeAt(ProofKind::FailedCondition, text(), question_.node, {});
        node.reason = std::move(reason);
        return node;
    }

    /// A `.send` line may be waiting for an output, which is then the fact to ask about.
    ProofNode unsentInput() const {
        ProofNode node = outsideCause("the client never sent it");
        const std::vector<NodeId>& clients = trace().executable->deployment().clients();
        for (const ScenarioInput& input : scenarioInputs(*trace().executable)) {
            if (!mayBeWanted(input)) continue;
            for (const Atom* output : outputsOf(*input.line)) {
                const language::FactPattern awaited = engine::patternOf(*output, {});
                const auto hasIt = [&](NodeId client) {
                    return !prover_->index().historiesOf(awaited, client).empty();
                };
                if (std::ranges::any_of(clients, hasIt)) continue;
                node.reason += fmt::format(", since it waits for `{}`", toString(*output));
                const Question question{awaited, clients.size() == 1 ? std::optional(clients.front()) : std::nullopt};
                node.unfold = [prover = prover_, question] { return std::vector{prover->whyNot(question)}; };
                return node;
            }
        }
        return node;
    }

    bool mayBeWanted(const ScenarioInput& input) const {
        if (input.to && question_.node.value_or(*input.to) != *input.to) return false;
        if (const std::optional<Fact> fact = input.pattern.fact()) return isWanted(*fact);
        const auto agree = [](const std::optional<Value>& left, const std::optional<Value>& right) {
            return !left || !right || *left == *right;
        };
        return input.pattern.relation == pattern().relation &&
               std::ranges::equal(input.pattern.values, pattern().values, agree);
    }

    void addOutsideCauses(ComponentId component, std::vector<ProofNode>& found) const {
        const std::optional<RelationId> id = program().findRelation(component, pattern().relation);
        if (!id || (question_.node && prover_->componentOf(*question_.node) != component)) return;
        const auto isSent = [&](const Event& event) {
            const auto* send = std::get_if<SendEvent>(&event);
            return send && question_.node.value_or(send->to) == send->to && isWanted(send->fact);
        };
        if (program().clientInputs(component).contains(*id) && std::ranges::none_of(trace().events, isSent))
            found.push_back(unsentInput());
        if (std::ranges::count(trace().executable->timers(component), *id, &Timer::relation) > 0)
            found.push_back(outsideCause("the timer never fired"));
        if (program().restartSignalOf(component) == id) found.push_back(outsideCause("the node never restarted"));
    }

    /// The ticks of a sender since the fact last held, and before it was needed.
    std::optional<TickSpan> ticksOfSender(NodeId sender) const {
        const std::vector<TickRecord>& ticks = trace().nodes[sender].ticks;
        if (!isSighted()) return TickSpan{0, ticks.size() - 1};
        const auto ticksBefore = [&](Tick ofReceiver) {
            const std::size_t step = trace().nodes[*question_.node].ticks[ofReceiver].step;
            return static_cast<Tick>(std::ranges::lower_bound(ticks, step, {}, &TickRecord::step) - ticks.begin());
        };
        const Tick first = earlier_ ? ticksBefore(earlier_->place.tick) : 0;
        const Tick end = ticksBefore(question_.ticks->last);
        return first < end ? std::optional(TickSpan{first, end - 1}) : std::nullopt;
    }

    /// The ticks in which a rule of the node itself would have given the fact in time.
    std::optional<TickSpan> ticksOfHolder(RuleRef ref, NodeId node) const {
        const Rule& rule = program().rule(ref);
        if (carriesForward(rule))
            return earlier_ && !isLostInRestart() ? std::optional(TickSpan{earlier_->place.tick, earlier_->place.tick})
                                                  : std::nullopt;
        if (!question_.ticks) return TickSpan{0, trace().nodes[node].ticks.size() - 1};
        if (rule.kind == RuleKind::SameTick) return TickSpan{firstUsefulTick(), question_.ticks->last};
        // Several rules together may keep a fact that is not transient.
        const bool mayLast = !prover_->isTransient(ref.component, *rule.head.relation());
        const Tick first = mayLast ? firstTickWithout() : firstUsefulTick();
        // What a tick carries forward does not get past a restart.
        const Tick start = trace().nodes[node].startBefore(question_.ticks->last);
        if (start == question_.ticks->last) return std::nullopt;
        return TickSpan{std::max(first, start + 1) - 1, question_.ticks->last - 1};
    }

    std::vector<NodeTicks> ticksFor(RuleRef ref) const {
        if (holdsInTime()) return {};
        const bool sends = program().rule(ref).kind == RuleKind::Message;
        std::vector<NodeTicks> searched;
        for (const NodeId id : sends || !question_.node ? trace().nodes.ids() : std::vector{*question_.node}) {
            if (prover_->componentOf(id) != ref.component || trace().nodes[id].ticks.empty()) continue;
            if (const std::optional<TickSpan> ticks = sends ? ticksOfSender(id) : ticksOfHolder(ref, id))
                searched.push_back({id, *ticks});
        }
        return searched;
    }

    std::shared_ptr<const Prover> prover_;
    Question question_;
    /// The wanted facts nearest to the last tick: at or before it, and after it.
    std::optional<Sighting> earlier_;
    std::optional<Sighting> later_;
};

}  // namespace

ProofNode Prover::whyNot(const Question& question) const {
    const auto inquiry = std::make_shared<const Inquiry>(shared_from_this(), question);
    ProofNode missing = nodeAt(ProofKind::Missing, inquiry->text(), question.node, {});
    missing.reason = inquiry->reason();
    missing.fact = question.pattern.fact();
    if (question.ticks) {
        missing.tick = question.ticks->first;
        missing.from = {*question.node, inquiry->firstUsefulTick()};
    }
    for (const RelationId id : program().relations.ids()) {
        const Relation& relation = program().relations[id];
        if (question.pattern.fits(relation) &&
            (!relation.owner || !question.node || relation.owner == missing.component))
            missing.relation = id;
    }
    missing.unfold = [inquiry] { return inquiry->children(); };
    return missing;
}

}  // namespace perdix::simulate
