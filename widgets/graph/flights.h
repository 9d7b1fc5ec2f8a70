// Where on a diagram the messages of a run are.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "core/simulate/trace.h"
#include "widgets/graph/diagram.h"

namespace perdix::widgets {

struct Flight {
    MessageId message;
    /// Unset for a message that no edge stands for, such as the acknowledgement of a batch.
    std::optional<int> edge;
    /// The frame of its receiver, on which it waits if it has no edge.
    int frame = 0;
};

/// One or more messages in one place.
struct Envelope {
    QPointF centre;
    std::vector<MessageId> messages;
    bool held = false;
};

/// The trace must be a run of the diagram's variant.
std::vector<Flight> flightsAt(const Diagram& diagram, const Trace& trace, std::size_t step);

/// `time` is in steps. A message takes from the step that sends it to the step that receives it, and one that is held
/// or never received gets half way.
std::vector<Envelope> envelopesOf(const std::vector<Flight>& flights, const Diagram& diagram, const Trace& trace,
                                  double time, const std::set<MessageId>& held);

}  // namespace perdix::widgets
