// The two programs of a verification, each with its memos, and the checks that can be made of them.
#pragma once

#include "core/verify/checks.h"
#include "core/verify/pairing.h"
#include "core/verify/subject.h"

namespace perdix::verification {

enum class Aim : std::uint8_t {
    Properties,
    Refinement,
    /// The same, where both programs may lose messages.
    RefinementWithDrops,
    /// Only the histories, where the nodes of both may restart.
    HistoriesWithRestarts,
    Logs,
    Progress,
};

/// What one check is for. A search for properties also looks for rules that fail, even if its group is empty.
struct Goal {
    Aim aim = Aim::Properties;
    Side side = Side::Other;
    PropertyGroup group;

    std::optional<PropertyGroup> properties() const {
        return aim == Aim::Properties ? std::optional(group) : std::nullopt;
    }
    bool is(PropertyKind kind) const { return aim == Aim::Properties && group.kind == kind; }
    bool looksAtStates() const { return is(PropertyKind::NeverNow) || is(PropertyKind::NeverFinally); }
    /// It plays a few runs, or needs only one.
    bool isLight() const { return aim == Aim::Progress || is(PropertyKind::Sometimes); }
    bool operator==(const Goal&) const = default;
};

/// Only one thread may use it, and the checks that it makes.
class Subjects {
public:
    /// Both must outlive it.
    Subjects(const Pairing& pairing, const VerifyOptions& options);

    Subject& operator[](Side side) { return side == Side::Original ? original_ : other_; }
    const Subject& operator[](Side side) const { return side == Side::Original ? original_ : other_; }
    /// Unset if there is no other program.
    const std::optional<LogWatch>& logs() const { return logs_; }
    /// In the order in which they are searched.
    std::vector<Goal> goals() const;
    std::unique_ptr<Check> checkFor(const Goal& goal, bool reduce, Budget& budget, UsedReductions* used = nullptr);

private:
    const VerifyOptions& options_;
    std::optional<LogWatch> logs_;
    Subject original_;
    Subject other_;
};

}  // namespace perdix::verification
