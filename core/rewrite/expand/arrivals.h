// A component may derive a relation that it also receives. Some mechanisms must tell the two apart, and so let the
// rules derive it under another name. A property would then miss those facts, and a log would have them under the wrong
// name. So where either looks at the relation, the messages take another name instead:
//
//   write(k * 2) :- twice(k)      =>      write(k * 2) :- twice(k)
//                                         write(k) :- writeArriving(k)      and senders send `writeArriving`
#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/analysis/analyses.h"
#include "core/language/revision.h"

namespace perdix::rewrite {

class Arrivals {
public:
    Arrivals(const Analyses& analyses, language::Revision& revision);

    /// The name under which the relation must be sent to the component, unless that is its own.
    const std::string* nameAt(ComponentId component, RelationId relation) const;
    /// Call it once the components of the revision have all their rules.
    void adaptReceivers();

private:
    struct Arrival {
        std::string name;
        /// Set if an earlier mechanism already derives the relation under another name.
        std::optional<RelationId> replacement;
    };

    void add(ComponentId component, RelationId relation, std::optional<RelationId> replacement);
    void declareForClients(RelationId relation);
    void showHiddenMarker(ComponentId component, RelationId marker, const std::string& arriving);
    void adapt(ComponentId component, RelationId relation, const Arrival& arrival);

    const Analyses& analyses_;
    const CheckedProgram& program_;
    language::Revision& revision_;
    std::map<std::pair<ComponentId, RelationId>, Arrival> arrivals_;
};

}  // namespace perdix::rewrite
