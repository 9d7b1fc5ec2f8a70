#include "widgets/optimize/planner.h"

#include "widgets/common/guarded.h"
#include "widgets/document/document.h"
#include "widgets/optimize/profile_work.h"

namespace perdix::widgets {

Planner::Planner(Document& document) : document_(document) {
    connect(&document, &Document::wasReset, this, [this] {
        plans_.reset();
        wasAsked_ = false;
        cancel();
    });
}

void Planner::start(const LaunchSettings& launch) {
    wasAsked_ = true;
    document_.whenCurrent(this, [this, launch](const SnapshotPtr& snapshot) {
        if (Diagnostics errors = optimize::checkBudget(budget_, snapshot->original); !errors.empty())
            return enter(Phase::Idle, std::move(errors));
        const auto work = profileWork(snapshot->original.expanded(), launch);
        job_.start(work, [this, source = snapshot->source](const Outcome<optimize::CostModel>& profiled) {
            if (!profiled.value) return enter(Phase::Idle, profiled.diagnostics);
            warningsOfProfile_ = profiled.diagnostics;
            const auto model = std::make_shared<const optimize::CostModel>(*profiled.value);
            document_.setCostModel(model);
            search(source, model);
        });
        enter(Phase::Profiling, {});
    });
}

void Planner::setBudget(const optimize::MachineBudget& budget) {
    budget_ = budget;
    // Until the user has asked for plans, a model may be there for the badges alone.
    if (wasAsked_ && phase_ != Phase::Profiling && document_.ranking())
        search(document_.snapshot()->source, document_.ranking()->model);
}

void Planner::search(const SourcePtr& source, const std::shared_ptr<const optimize::CostModel>& model) {
    using Found = Outcome<std::shared_ptr<const Plans>>;
    const auto work = [source, model, budget = budget_](const std::stop_token& stop) {
        return guarded([&]() -> Found {
            const Variant original(model->observations().program);
            if (Diagnostics errors = optimize::checkBudget(budget, original); !errors.empty())
                return {std::nullopt, std::move(errors)};
            return {std::make_shared<const Plans>(
                        Plans{source->text, model, budget, optimize::findPlans(*model, original, budget, stop)}),
                    {}};
        });
    };
    job_.start(work, [this](const Found& found) {
        plans_ = found.value.value_or(nullptr);
        enter(Phase::Idle, plans_ ? warningsOfProfile_ : found.diagnostics);
    });
    enter(Phase::Searching, {});
}

void Planner::cancel() {
    job_.cancel();
    enter(Phase::Idle, {});
}

bool Planner::plansAreCurrent() const {
    const SnapshotPtr& snapshot = document_.snapshot();
    return plans_ && snapshot && !document_.stale() && plans_->model->isOf(snapshot->original.folded());
}

void Planner::enter(Phase phase, Diagnostics diagnostics) {
    phase_ = phase;
    diagnostics_ = std::move(diagnostics);
    emit changed();
}

}  // namespace perdix::widgets
