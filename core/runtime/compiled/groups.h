#pragma once

#include <optional>

#include "core/runtime/compiled/few.h"

namespace perdix::runtime::compiled {

/// The groups of an aggregate within one entry of a SharedTable, each with its `Totals`.
template <class Totals, class... Cells>
class Groups {
public:
    /// Valid until the next call.
    Totals& of(Cells... cells) {
        const std::uint32_t position = keys_.positionOf({cells...});
        if (position < keys_.size()) return totals_[position];
        keys_.append({cells...});
        return totals_.emplace_back();
    }
    void clear() {
        keys_.clear();
        totals_.clear();
    }

    /// Calls `use` with each group's cells and then its totals.
    template <class Use>
    void forEach(const Use& use) const {
        const Totals* totals = totals_.data();
        for (const std::tuple<Cells...>& key : keys_) use(key, *totals++);
    }

private:
    Few<Cells...> keys_;
    std::vector<Totals> totals_;
};

/// Most aggregates group by the entry's key alone.
template <class Totals>
class Groups<Totals> {
public:
    Totals& of() { return only_ ? *only_ : only_.emplace(Totals{}); }
    void clear() { only_.reset(); }

    template <class Use>
    void forEach(const Use& use) const {
        if (only_) use(std::tuple<>(), *only_);
    }

private:
    std::optional<Totals> only_;
};

}  // namespace perdix::runtime::compiled
