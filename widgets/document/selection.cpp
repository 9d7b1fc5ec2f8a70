#include "widgets/document/selection.h"

#include <algorithm>
#include <utility>

#include "widgets/document/document.h"

namespace perdix::widgets {
namespace {

std::optional<ComponentId> componentOfFirst(const std::vector<RuleRef>& rules) {
    return rules.empty() ? std::nullopt : std::optional(rules.front().component);
}

bool anyIn(const std::vector<RuleRef>& rules, const std::set<RuleRef>& set) {
    return std::ranges::any_of(rules, [&](RuleRef rule) { return set.contains(rule); });
}

}  // namespace

bool Topic::operator==(const Topic& other) const {
    if (step.index() != other.step.index()) return false;
    if (const Step* offer = std::get_if<Step>(&step)) return toString(*offer) == toString(std::get<Step>(other.step));
    return std::get<rewrite::StepId>(step) == std::get<rewrite::StepId>(other.step);
}

Selection::Selection(const Document& document) : document_(document) {
    connect(&document, &Document::evaluated, this, &Selection::forget);
    connect(&document, &Document::wasReset, this, [this] {
        forget();
        componentName_.clear();
    });
}

std::optional<ComponentId> Selection::component() const {
    const SnapshotPtr& snapshot = document_.snapshot();
    return snapshot ? snapshot->current.folded().syntax.findComponent(componentName_) : std::nullopt;
}

std::optional<ComponentId> Selection::componentInView() const {
    const SnapshotPtr& snapshot = document_.snapshot();
    if (!snapshot || snapshot->current.folded().syntax.components.empty()) return std::nullopt;
    const std::vector<Candidate>& candidates = snapshot->rewrites.candidates;
    return component().value_or(candidates.empty() ? ComponentId(0) : candidates.front().judgement.component);
}

Emphasis Selection::emphasisOf(const std::vector<RuleRef>& rules) const {
    if (hint_ && std::ranges::find_first_of(rules, hint_->rules) != rules.end()) return Emphasis::Hinted;
    if (anyIn(rules, pointedOut_)) return pointedOutAs_;
    if (anyIn(rules, rules_)) return Emphasis::Selected;
    return onPath(rules) ? Emphasis::OnPath : Emphasis::None;
}

bool Selection::onPath(const std::vector<RuleRef>& rules) const {
    return anyIn(rules, path_);
}

void Selection::select(const std::vector<RuleRef>& rules, std::optional<ComponentRelation> relation) {
    change({rules.begin(), rules.end()}, componentOfFirst(rules), relation);
    if (!rules.empty()) emit revealed(rules.front());
}

void Selection::toggle(const std::vector<RuleRef>& rules) {
    std::set<RuleRef> next = rules_;
    next.insert(rules.begin(), rules.end());
    const bool adds = next.size() > rules_.size();
    if (!adds) {
        for (const RuleRef rule : rules) next.erase(rule);
    }
    change(std::move(next), componentOfFirst(rules));
    if (adds) emit revealed(rules.front());
}

void Selection::selectComponent(ComponentId component) {
    change({}, component);
}

void Selection::pointOut(const std::vector<RuleRef>& rules, Emphasis emphasis) {
    pointedOut_ = {rules.begin(), rules.end()};
    pointedOutAs_ = emphasis;
    hint_.reset();
    emit emphasisChanged();
    if (!rules.empty()) emit revealed(rules.front());
}

void Selection::setPath(const std::vector<RuleRef>& rules) {
    path_ = {rules.begin(), rules.end()};
    emit emphasisChanged();
}

void Selection::setBlockers(std::vector<ComponentRelation> blockers) {
    blockers_ = std::move(blockers);
    emit emphasisChanged();
}

void Selection::setHint(std::optional<Judgement> hint) {
    if (!hint && !hint_) return;
    hint_ = std::move(hint);
    emit hintChanged();
    emit emphasisChanged();
}

void Selection::setExplained(std::optional<Judgement> judgement) {
    if (!judgement && !explained_) return;
    explained_ = std::move(judgement);
    emit explainedChanged();
}

void Selection::forget() {
    explained_.reset();
    rules_.clear();
    relation_.reset();
    pointedOut_.clear();
    path_.clear();
    blockers_.clear();
    hint_.reset();
}

void Selection::change(std::set<RuleRef> rules, std::optional<ComponentId> component,
                       std::optional<ComponentRelation> relation) {
    const bool differs = rules != rules_ || relation != relation_ || (component && component != this->component());
    if (!differs && pointedOut_.empty()) return;
    rules_ = std::move(rules);
    relation_ = relation;
    pointedOut_.clear();
    if (component) componentName_ = document_.snapshot()->current.folded().component(*component).name;
    if (differs) emit changed();
    emit emphasisChanged();
}

}  // namespace perdix::widgets
