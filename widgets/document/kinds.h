// The same step, seen as each kind of rewrite that it could be.
#pragma once

#include <optional>
#include <vector>

#include "core/rewrite/candidates.h"

namespace perdix::widgets {

/// Like `holdingAs`, too slow for the GUI thread.
Outcome<std::vector<Candidate>> judgeEveryKind(const Variant& variant, const Step& step);
/// The step that moves these rules as the first kind that holds, or else why the nearest kind fails.
Outcome<Step> decouplingOf(const Variant& variant, const std::vector<RuleRef>& rules);
/// The survey's steps that hold as this kind, whichever kind the survey offers them as.
std::vector<Candidate> holdingAs(RewriteKind kind, const Variant& variant, const Survey& survey);

}  // namespace perdix::widgets
