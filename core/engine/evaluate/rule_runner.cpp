#include "core/engine/evaluate/rule_runner.h"

#include <algorithm>
#include <utility>

#include "core/engine/evaluate/conclusion_pipes.h"

namespace perdix::engine {
namespace {

constexpr Marks bothTicks = mark::held | mark::holds;
constexpr Marks bothRounds = mark::beforeRound | mark::afterRound;

constexpr Views lossViews{bothTicks, mark::held, mark::afterRound, mark::afterRound};
constexpr Views gainViews{bothTicks, mark::holds, mark::afterRound, mark::afterRound};
/// A recursion first shrinks to what follows from the facts of both ticks, and then grows.
constexpr Views shrinkingViews{bothTicks, bothTicks, bothRounds, mark::beforeRound};
constexpr Views growingViews{mark::holds, mark::holds, bothRounds, mark::afterRound};

}  // namespace

RuleRunner::RuleRunner(const RulePlan& plan, Store& store, RuleMeter& meter, compiled::SearchFunctions compiled)
    : registers_(plan, store),
      meter_(meter),
      ignoresLosses_(!isMaterialised(plan.maintenance) || (!counterOf(plan, store) && plan.aggregates.empty())),
      conclusion_(conclusionPipe(registers_)),
      pipelines_(plan.deltaRules.size() + 1),
      compiled_(compiled) {
    if (plan.seal) seal_ = sealPipe(registers_, *conclusion_);
    if (!plan.aggregates.empty()) aggregator_.emplace(registers_, resultsOfAggregates());
    if (!compiled_.empty()) search_.emplace(registers_, aggregator_ ? &*aggregator_ : nullptr);
}

Pipe& RuleRunner::resultsOfAggregates() {
    if (!plan().reader) return *conclusion_;
    if (compiled_.empty() || !compiled_.back())
        return reader_.emplace(plan().reader->instructions, registers_, *conclusion_).first();
    compiledReader_ = makePipe([this] {
        runCompiled(compiled_.back());
        return true;
    });
    return *compiledReader_;
}

void RuleRunner::runCompiled(compiled::SearchFunction function) {
    function(*search_);
    search_->finish();
}

InputChanges RuleRunner::inputChanges() const {
    InputChanges changes;
    for (const TableId input : plan().inputs) changes.all += table(input).gained.size() + table(input).lost.size();
    if (changes.all == 0 || ignoresLosses_ || !isTriggered(Direction::Loss)) return changes;
    for (const DeltaRule& delta : plan().deltaRules) {
        if (!delta.isKept)
            changes.losing += (delta.negated ? table(delta.table).gained : table(delta.table).lost).size();
    }
    return changes;
}

std::optional<std::size_t> RuleRunner::smallestDelta() const {
    if (plan().maintenance != Maintenance::Incremental) return std::nullopt;
    std::optional<std::size_t> best;
    const std::vector<DeltaRule>& deltas = plan().deltaRules;
    for (std::size_t i = 0; i < deltas.size(); ++i) {
        if (!deltas[i].negated && (!best || table(deltas[i].table).holding() < table(deltas[*best].table).holding()))
            best = i;
    }
    return best;
}

std::size_t RuleRunner::unchangedRows() const {
    // Cryptography takes as long as reading about this many rows.
    constexpr std::size_t costlyRow = 1000;
    const std::optional<std::size_t> delta = smallestDelta();
    if (!delta) return 0;
    const auto unchangedIn = [this](const DeltaRule& one) -> std::size_t {
        return one.negated ? 0 : table(one.table).holding() - table(one.table).gained.size();
    };
    const std::size_t fewest = unchangedIn(plan().deltaRules[*delta]);
    if (!plan().costly) return fewest;
    // Following a loss takes that cryptography too, so one loss pays for one row of even the largest table.
    return std::min(fewest * costlyRow,
                    unchangedIn(*std::ranges::max_element(plan().deltaRules, {}, unchangedIn)) * rowsForLoss);
}

bool RuleRunner::canUpdate() const {
    if (plan().maintenance == Maintenance::Recomputed) return inputChanges().all == 0;
    return !aggregator_ || aggregator_->canRetract() || inputChanges().losing == 0;
}

bool RuleRunner::isTriggered(Direction direction) const {
    return std::ranges::all_of(plan().triggers, [&](TableId id) {
        return (direction == Direction::Gain ? table(id).holding() : table(id).held()) > 0;
    });
}

template <class Work>
void RuleRunner::metered(std::size_t position, const Work& work) {
    RuleCounters& counters = meter_.enter(position, registers_.store.tickNumber);
    const std::uint64_t rowsBefore = registers_.rowsVisited;
    try {
        work();
    } catch (ArithmeticFault fault) {
        registers_.store.fail(*plan().rule, fault);
    } catch (const PastLimit& past) {
        registers_.store.fail(*plan().rule, past);
    }
    counters.rows += registers_.rowsVisited - rowsBefore;
    const TablePlan& target = table(plan().target).plan();
    const std::uint64_t facts = std::exchange(registers_.conclusions, 0);
    if (target.role == TableRole::Projection) counters.projected += facts;
    counters.facts += facts;

    const bool isKept = target.retention != Retention::Wiped;
    const bool needsLookup = isKept ? !plan().keepsRows : !target.unchecked;
    counters.operations += std::exchange(registers_.operations, {});
    counters.operations += {.searches = 1,
                            .rows = registers_.rowsVisited - rowsBefore,
                            .facts = facts,
                            .keptFacts = isKept ? facts : 0,
                            .lookups = needsLookup ? facts : 0};
}

void RuleRunner::search(std::optional<std::size_t> delta, Direction direction, const Views& views,
                        const Ledger::Rows* rows) {
    registers_.direction = direction;
    registers_.views = views;
    registers_.deltaRows = rows;
    const std::size_t order = delta.value_or(plan().deltaRules.size());
    if (!compiled_.empty() && compiled_[order]) return metered(plan().position, [&] { runCompiled(compiled_[order]); });
    std::optional<Pipeline>& pipeline = pipelines_[order];
    if (!pipeline) {
        Pipe& last = aggregator_ ? aggregator_->intake() : seal_ ? *seal_ : *conclusion_;
        pipeline.emplace(delta ? plan().deltaRules[*delta].instructions : plan().whole, registers_, last);
    }
    metered(plan().position, [&] { pipeline->run(); });
}

void RuleRunner::finish() {
    if (!plan().cyclic) judgeFault();
    if (!aggregator_ || !aggregator_->hasChanges()) return;
    if (!plan().reader) return metered(plan().position, [this] { aggregator_->publish(); });
    std::uint64_t results = 0;
    metered(plan().reader->position, [&] { results = aggregator_->publish(); });
    meter_.addFacts(plan().position, results);
}

void RuleRunner::deriveAll(bool mustRetract) {
    if (aggregator_ && isMaterialised(plan().maintenance)) aggregator_->reset(mustRetract);
    if (!isTriggered(Direction::Gain)) return;
    search(smallestDelta(), Direction::Gain, presentViews, nullptr);
    finish();
    if (aggregator_ && !isMaterialised(plan().maintenance)) aggregator_->reset(false);
}

void RuleRunner::update() {
    followInputs(Direction::Loss);
    followInputs(Direction::Gain);
    finish();
}

void RuleRunner::followInputs(Direction direction) {
    const bool losing = direction == Direction::Loss;
    if ((losing && ignoresLosses_) || !isTriggered(direction)) return;
    for (std::size_t i = 0; i < plan().deltaRules.size(); ++i) {
        const DeltaRule& delta = plan().deltaRules[i];
        if (delta.cyclic || (losing && delta.isKept)) continue;
        const Ledger::Rows& rows = losing != delta.negated ? table(delta.table).lost : table(delta.table).gained;
        if (!rows.empty()) search(i, direction, losing ? lossViews : gainViews, &rows);
    }
}

void RuleRunner::followRound(Direction direction, TableId table, const Ledger::Rows& rows) {
    const bool losing = direction == Direction::Loss;
    if ((losing && ignoresLosses_) || !isTriggered(Direction::Gain)) return;
    for (std::size_t i = 0; i < plan().deltaRules.size(); ++i) {
        if (plan().deltaRules[i].table == table) search(i, direction, losing ? shrinkingViews : growingViews, &rows);
    }
}

void RuleRunner::judgeFault() {
    if (!std::exchange(registers_.fault, std::nullopt)) return;
    registers_.views = presentViews;
    registers_.deltaRows = nullptr;
    const PipePtr goOn = makePipe([] { return true; });
    for (const Instructions& careful : plan().careful)
        metered(plan().position, [&] { Pipeline(careful, registers_, *goOn, Care::Careful).run(); });
}

void RuleRunner::markValues() {
    for (Slot slot; slot.index < plan().slots.size(); ++slot.index) {
        if (plan().slots[slot].constant && livesInHeap(registers_.kindOf(slot)))
            registers_.store.heap.mark(registers_.words[slot]);
    }
    if (aggregator_) aggregator_->markValues();
}

}  // namespace perdix::engine
