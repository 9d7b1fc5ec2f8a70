#pragma once

#include <optional>
#include <string>
#include <vector>

#include "widgets/graph/folding.h"

namespace perdix::widgets {

/// Decides what is folded. A program opens with as much unfolded as can be read at once. After that only the user folds
/// anything, though more is unfolded when there is room for it.
class FoldChoice {
public:
    /// From the most detailed on. The first that can be read at once is to be shown, or else the last.
    std::vector<Folding> toTry(const Variant& variant) const;
    void settleOn(const Folding& shown);

    /// The view has another size, so that more may fit.
    void reconsider() { settled_ = false; }
    /// A whole recipe was applied. That is like opening another program, unless the user has begun to work.
    void reopen();
    /// The user has begun to work with what is shown.
    void keep() { inUse_ = true; }

    void setAllFolded(bool folded) { choose({.foldsMost = folded}); }
    void toggle(const std::string& component, const Variant& variant);
    void setGrouped(bool grouped) { grouped_ = grouped; }
    bool folds(const std::string& component) const { return current().folds(component); }

private:
    Folding current() const { return chosen_.value_or(shown_.value_or(Folding())); }
    void choose(Folding folding);
    std::vector<Folding> foldingsToTry(const Variant& variant) const;

    std::optional<Folding> shown_;
    /// What the user has asked for.
    std::optional<Folding> chosen_;
    std::optional<bool> grouped_;
    bool inUse_ = false;
    bool mayFold_ = true;
    bool settled_ = false;
};

}  // namespace perdix::widgets
