// Replaces a count that is sent by hand with a seal. No partition knows the count, but partitions can seal together.
//
//   .component acceptor                                .component acceptor
//   size(count<s>) :- ask(_), log(s)             =>    logBundle@p(seal<log>, me) :~ log(_), ask(p), self(me)
//   total@p(me, n) :~ ask(p), size(n), self(me)        .component proposer
//                                                      logCount(me, count<s>) :- logBundle(s, me)
//                                                      total(me, n) :- logBundleSealed(me), logCount(me, n)
//
// The receiver works out the very facts that it used to be sent, so none of its own rules changes. This is an edit of
// the source, and no step: the user sees it, and can undo it.
#pragma once

#include <optional>
#include <string>

#include "core/analysis/analyses.h"

namespace perdix::rewrite {

struct SealEdit {
    /// The whole of the component's file, after the edit.
    std::string text;
    /// The relations that were counted, and the new rules under their components' names. Each line follows a line end.
    Names counted;
    std::string newRules;
};

/// For a program as it is written. Unset unless the component sends nodes a count of facts that it persists.
std::optional<SealEdit> sealInPlaceOfCounts(const Analyses& analyses, ComponentId sender);

/// Where to insert a line that is to follow the statement.
std::size_t placeAfter(const SourceRange& statement);

}  // namespace perdix::rewrite
