#include "widgets/graph/fold_choice.h"

#include <algorithm>
#include <map>

#include "widgets/graph/grouping.h"

namespace perdix::widgets {
namespace {

/// The largest of the components that are unfolded, if it has enough relations to be grouped.
std::optional<std::string> largeComponentOf(const Variant& variant, const Folding& folding) {
    std::map<ComponentId, std::size_t> sizes;
    for (const Vertex& vertex : variant.analyses().dataflow().vertices) {
        if (vertex.component) ++sizes[*vertex.component];
    }
    std::optional<std::string> largest;
    for (std::size_t most = mostUngroupedRelations; const auto& [id, size] : sizes) {
        const std::string& name = variant.folded().component(id).name;
        if (size <= most || folding.folds(name)) continue;
        most = size;
        largest = name;
    }
    return largest;
}

/// It lists the folded components, so that one which a step or an edit adds will be unfolded.
template <class Test>
Folding foldingOf(const Variant& variant, const Test& folds) {
    Folding folding;
    for (const Component& component : variant.folded().syntax.components) {
        if (folds(component.name)) folding.exceptions.insert(component.name);
    }
    return folding.exceptions.size() == variant.folded().syntax.components.size() ? Folding{.foldsMost = true}
                                                                                  : folding;
}

}  // namespace

std::vector<Folding> FoldChoice::foldingsToTry(const Variant& variant) const {
    if (chosen_ || (shown_ && settled_)) return {current()};
    std::vector<Folding> foldings{Folding()};
    if (variant.folded().syntax.components.size() < 2) return foldings;
    if (!mayFold_ && !shown_->foldsMost) {
        if (!shown_->exceptions.empty()) foldings.push_back(*shown_);
        return foldings;
    }
    if (const std::optional<std::string> main = largeComponentOf(variant, {}))
        foldings.push_back(foldingOf(variant, [&](const std::string& name) { return name != *main; }));
    foldings.push_back({.foldsMost = true});
    return foldings;
}

std::vector<Folding> FoldChoice::toTry(const Variant& variant) const {
    std::vector<Folding> foldings;
    for (const Folding& folding : foldingsToTry(variant)) {
        const auto offer = [&](bool grouped) { foldings.push_back({folding.foldsMost, folding.exceptions, grouped}); };
        const bool mayGroup = grouped_ != false && largeComponentOf(variant, folding);
        const bool staysGrouped = grouped_.value_or(settled_ && shown_->grouped);
        if (!mayGroup || !staysGrouped) offer(grouped_.value_or(false));
        if (mayGroup) offer(true);
    }
    return foldings;
}

void FoldChoice::settleOn(const Folding& shown) {
    shown_ = shown;
    settled_ = true;
    mayFold_ = false;
}

void FoldChoice::reopen() {
    mayFold_ = mayFold_ || !inUse_;
    reconsider();
}

void FoldChoice::toggle(const std::string& component, const Variant& variant) {
    choose(foldingOf(variant, [&](const std::string& name) { return folds(name) != (name == component); }));
}

void FoldChoice::choose(Folding folding) {
    chosen_ = std::move(folding);
    reconsider();
}

}  // namespace perdix::widgets
