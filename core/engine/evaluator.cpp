#include "core/engine/evaluator.h"

#include <fmt/format.h>

#include "core/engine/aggregator.h"
#include "core/engine/matcher.h"
#include "core/engine/node.h"

namespace perdix {

class RuleEvaluator {
public:
    RuleEvaluator(const RulePlan& plan, Store& store)
        : plan_(plan),
          store_(store),
          frame_(plan, store),
          aggregator_(frame_, store),
          pending_(plan.head.size()),
          buffer_(plan.head.size()) {}

    /// A later round of a recursion needs only the matches that use a new row.
    void run(bool firstRound, RuleMeter* meter) {
        if (std::ranges::any_of(plan_.triggers, [this](TableId table) { return store_.tables[table].empty(); })) return;
        counters_ = meter ? &meter->enter(plan_.position) : nullptr;
        if (counters_ && firstRound) ++counters_->runs;
        try {
            if (!plan_.increments.empty()) return runRecursive(firstRound);
            if (!firstRound) return;
            if (!plan_.aggregates.empty()) return runAggregate();
            if (plan_.seal) return runSeal();
            Table& target = store_.tables[plan_.target];
            forEachMatch(plan_.body.fast, plan_.body.careful, [] {}, [&] { emit(target); });
        } catch (ArithmeticFault fault) {
            fail(fault == ArithmeticFault::Overflow ? "overflows a 64-bit integer" : "divides by zero");
        }
    }

    void markConstants() {
        for (const Slot slot : plan_.slots.ids()) {
            if (plan_.slots[slot].constant && livesInHeap(plan_.slots[slot].kind)) store_.heap.mark(frame_.words[slot]);
        }
    }

private:
    [[noreturn]] void fail(std::string_view what) const {
        throw RuleFailure(plan_.rule->range, fmt::format("the rule for `{}` {}", plan_.rule->head.name, what));
    }

    /// `restart` undoes what the matches so far did, if doing it again would count twice.
    template <class Restart, class Action>
    void search(const Instructions& fast, const Instructions& careful, Restart restart, Action action) {
        const auto onMatch = [&] {
            action();
            return true;
        };
        try {
            Matcher<decltype(onMatch)>(fast, frame_, store_, onMatch).run();
        } catch (ArithmeticFault) {
            restart();
            Matcher<std::function<bool()>, OnFault::PutOff>(careful, frame_, store_, onMatch).run();
        }
    }

    template <class Restart, class Action>
    void forEachMatch(const Instructions& fast, const Instructions& careful, Restart restart, Action action) {
        search(fast, careful, restart, [&] {
            if (!plan_.finish.empty()) Matcher<StopAtMatch>(plan_.finish, frame_, store_, {}).run();
            action();
        });
    }

    void checkSize(std::size_t facts) const {
        if (facts > limits::facts) fail(fmt::format("gives more than {} facts in one tick", limits::facts));
    }

    void emit(Table& table) {
        if (counters_) ++counters_->facts;
        checkSize(table.insert(frame_.gather(plan_.head, buffer_.data())));
    }

    /// The body reads the target, so new rows wait until the search is over.
    void runRecursive(bool firstRound) {
        const auto collect = [this](const Instructions& body) {
            forEachMatch(body, plan_.body.careful, [] {}, [this] { emit(pending_); });
        };
        if (firstRound) {
            collect(plan_.body.fast);
        } else {
            std::ranges::for_each(plan_.increments, collect);
        }
        for (RowNumber row = 0; row < pending_.size(); ++row)
            checkSize(store_.tables[plan_.target].insert(pending_[row]));
        pending_.clear();
    }

    void runAggregate() {
        aggregator_.reset();
        forEachMatch(
            plan_.body.fast, plan_.body.careful, [this] { aggregator_.reset(); },
            [this] {
                aggregator_.add();
                checkSize(aggregator_.groupCount());
            });
        aggregator_.finish();
        for (RowNumber group = 0; group < aggregator_.groupCount(); ++group) {
            aggregator_.load(group);
            emit(store_.tables[plan_.target]);
        }
    }

    void runSeal() {
        const SealPlan& seal = *plan_.seal;
        forEachMatch(
            plan_.body.fast, plan_.body.careful, [] {},
            [&] {
                std::vector<Value> facts;
                search(
                    seal.inner.fast, seal.inner.careful, [] {},
                    [&] { facts.push_back({Tuple{frame_.valuesOf(seal.columns, store_)}}); });
                frame_.words[seal.bundle] = store_.wordOf(makeSet(std::move(facts)));
                emit(store_.tables[plan_.target]);
            });
    }

    const RulePlan& plan_;
    Store& store_;
    Frame frame_;
    Aggregator aggregator_;
    Table pending_;
    RuleCounters* counters_ = nullptr;
    std::vector<Word> buffer_;
};

Evaluator::Evaluator(const std::vector<StratumPlan>& strata, Store& store) : strata_(strata), store_(store) {
    for (const StratumPlan& stratum : strata) {
        Rules& rules = rules_.emplace_back();
        for (const RulePlan& rule : stratum.rules) rules.push_back(std::make_unique<RuleEvaluator>(rule, store));
    }
}

Evaluator::~Evaluator() = default;

void Evaluator::run(RuleMeter* meter) {
    for (std::size_t i = 0; i < strata_.size(); ++i) runToFixpoint(strata_[i], rules_[i], meter);
    if (meter) meter->leave();
}

void Evaluator::runToFixpoint(const StratumPlan& stratum, const Rules& rules, RuleMeter* meter) {
    for (const TableId table : stratum.recursive) store_.newRows[table].end = store_.tables[table].size();
    bool grew = true;
    for (bool firstRound = true; grew; firstRound = false) {
        for (const auto& rule : rules) rule->run(firstRound, meter);
        grew = false;
        for (const TableId table : stratum.recursive) {
            RowRange& rows = store_.newRows[table];
            rows = {rows.end, store_.tables[table].size()};
            grew = grew || rows.begin < rows.end;
        }
    }
}

void Evaluator::markConstants() {
    for (const Rules& rules : rules_) {
        for (const auto& rule : rules) rule->markConstants();
    }
}

}  // namespace perdix
