#pragma once

#include "core/analysis/key_search.h"
#include "core/language/revision.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// For `Cohash` and `Dependencies`.
Judgement judgeByKey(RewriteKind kind, const Analyses& analyses, ComponentId component, const analysis::Pins& pins);
Judgement judgePartial(const Analyses& analyses, ComponentId component, const analysis::Pins& pins);
Judgement judgePartitioning(RewriteKind kind, const Analyses& analyses, ComponentId component,
                            const analysis::Pins& pins);

/// Adds the conditions on keys to a judgement, and the keys if they hold.
void judgeKeys(const Analyses& analyses, const analysis::KeyDemand& demand, const analysis::Pins& pins,
               Judgement& judgement);

/// The keys of the judgement. If it does not hold, as in a forced step, they are the best keys that there are.
language::Partitioning partitioningFor(const Analyses& analyses, const Judgement& judgement,
                                       const analysis::Pins& pins);
/// Gives the judged component so many partitions. With one, it is not partitioned.
void partition(const Analyses& analyses, const Judgement& judgement, int count, const analysis::Pins& pins,
               language::Revision& revision);

}  // namespace perdix::rewrite
