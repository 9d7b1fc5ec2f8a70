#include "core/engine/evaluate/evaluator.h"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "core/engine/evaluate/conclusion_pipes.h"
#include "core/engine/evaluate/materialised_rules.h"
#include "core/engine/evaluate/recursion.h"

namespace perdix::engine {

class Evaluator::StratumRunner {
public:
    /// Takes its rules' functions off the front of `compiled`.
    StratumRunner(const StratumPlan& plan, Store& store, RuleMeter& meter, compiled::SearchFunctions& compiled) {
        std::vector<RuleRunner*> cyclic;
        std::map<TableId, std::size_t> sharers;
        for (const RulePlan& rule : plan.rules) {
            const std::size_t own = compiled.empty() ? 0 : rule.deltaRules.size() + compiled::furtherSearchFunctions;
            RuleRunner& runner =
                *rules_.emplace_back(std::make_unique<RuleRunner>(rule, store, meter, compiled.first(own)));
            compiled = compiled.subspan(own);
            if (rule.cyclic || !isMaterialised(rule.maintenance)) {
                (rule.cyclic ? cyclic : expiring_).push_back(&runner);
                continue;
            }
            const std::optional<Counter> counter = counterOf(rule, store);
            const std::size_t group =
                counter ? sharers.try_emplace(rule.target, materialised_.size()).first->second : materialised_.size();
            if (group == materialised_.size()) materialised_.emplace_back(store.tables[rule.target], counter);
            materialised_[group].add(runner);
        }
        if (!cyclic.empty()) recursion_.emplace(std::move(cyclic), plan.tables, store);
    }

    void run(bool fromScratch) {
        for (RuleRunner* rule : expiring_) rule->deriveAll();
        for (MaterialisedRules& rules : materialised_) rules.run(fromScratch);
        if (recursion_) recursion_->run(fromScratch);
    }

    void markValues() {
        for (const auto& rule : rules_) rule->markValues();
    }

private:
    std::vector<std::unique_ptr<RuleRunner>> rules_;
    std::vector<RuleRunner*> expiring_;
    std::vector<MaterialisedRules> materialised_;
    std::optional<Recursion> recursion_;
};

Evaluator::Evaluator(const std::vector<StratumPlan>& strata, Store& store, RuleMeter& meter,
                     compiled::SearchFunctions compiled)
    : store_(store),
      meter_(meter),
      plans_(strata),
      homes_(store.tables.size()),
      readers_(store.tables.size()),
      awake_((strata.size() + bitsInWord - 1) / bitsInWord),
      isActive_(store.tables.size()) {
    for (std::size_t stratum = 0; stratum < strata.size(); ++stratum) {
        const StratumPlan& plan = strata[stratum];
        strata_.push_back(std::make_unique<StratumRunner>(plan, store, meter, compiled));
        for (const TableId table : plan.tables) homes_[table] = stratum;
        for (const RulePlan& rule : plan.rules) {
            if (rule.maintenance == Maintenance::EveryTick) restless_.push_back(stratum);
            for (const TableId input : rule.inputs) {
                if (std::ranges::count(plan.tables, input) == 0) readers_[input].push_back(stratum);
            }
        }
    }
    startFromScratch();
}

Evaluator::~Evaluator() = default;

void Evaluator::startFromScratch() {
    fromScratch_ = true;
    for (std::size_t stratum = 0; stratum < strata_.size(); ++stratum) wake(stratum);
}

void Evaluator::beginTick() {
    for (const TableId table : active_) {
        store_.tables[table].beginTick();
        isActive_[table] = 0;
    }
    active_.clear();
}

void Evaluator::activate(TableId table) {
    if (std::exchange(isActive_[table], 1) == 0) active_.push_back(table);
}

void Evaluator::run() {
    for (const std::size_t stratum : restless_) wake(stratum);
    for (std::size_t word = 0; word < awake_.size(); ++word) {
        // A stratum wakes only later ones.
        while (awake_[word] != 0) {
            const auto bit = static_cast<std::size_t>(std::countr_zero(awake_[word]));
            awake_[word] &= awake_[word] - 1;
            runStratum((word * bitsInWord) + bit);
        }
    }
    meter_.leave();
    fromScratch_ = false;
}

void Evaluator::runStratum(std::size_t stratum) {
    const StratumPlan& plan = plans_[stratum];
    strata_[stratum]->run(fromScratch_);
    if (plan.tables.empty()) activate(plan.rules.front().target);
    for (const TableId table : plan.tables) {
        activate(table);
        if (!store_.tables[table].resolve()) continue;
        for (const std::size_t reader : readers_[table]) wake(reader);
    }
}

bool Evaluator::rollOver() {
    bool changed = false;
    for (const TableId id : active_) {
        Ledger& table = store_.tables[id];
        const TablePlan& plan = table.plan();
        if (plan.retention == Retention::Wiped || plan.role == TableRole::Outbox) continue;
        changed = (table.rollOver() && plan.role == TableRole::Relation) || changed;
        if (!table.touched().empty()) wake(id);
    }
    return changed;
}

void Evaluator::markValues() {
    for (const auto& stratum : strata_) stratum->markValues();
}

}  // namespace perdix::engine
