// A delay on every link. The sender puts a delivery time before each write, and the receiver does the waiting, so that
// a delay passes while either of them works, as it does on a wire.
#pragma once

#include <vector>

#include "core/runtime/net/link.h"
#include "core/runtime/wire/control.h"

namespace perdix::runtime {

/// Marks the frames from that offset on as due then.
inline void stampDeliveryTime(ByteQueue& frames, std::size_t offset, Instant due) {
    const std::string marked(frames.bytes().substr(offset));
    frames.truncate(offset);
    control::write(frames, control::DeliveryTime{due.time_since_epoch().count()});
    frames.append(marked);
}

/// The links whose next frames are not due yet.
class DelayedLinks {
public:
    bool empty() const { return links_.empty(); }

    /// Whether the inbox starts with a whole frame that is due. It takes delivery times off the inbox, and keeps a link
    /// whose time has not come.
    bool hasFrameDue(Link& link) {
        while (const std::optional<Frame> frame = link.due ? std::nullopt : firstFrame(link.inbox.bytes())) {
            if (frame->kind != FrameKind::DeliveryTime) return true;
            const Instant due{Duration(control::read<control::DeliveryTime>(*frame).due)};
            link.inbox.consume(frame->size());
            if (due <= Clock::now()) continue;
            link.due = due;
            links_.push_back(&link);
        }
        return false;
    }

    /// Lets go of those that are due, and calls `released` for each. Returns when the next one is.
    template <class Released>
    Instant release(Instant now, Released released) {
        Instant next = Instant::max();
        for (Link* link : links_) {
            if (*link->due > now) {
                next = std::min(next, *link->due);
            } else {
                link->due.reset();
                released(*link);
            }
        }
        std::erase_if(links_, [](const Link* link) { return !link->due; });
        return next;
    }

    void releaseEarly(Link& link) {
        std::erase(links_, &link);
        link.due.reset();
    }

private:
    std::vector<Link*> links_;
};

}  // namespace perdix::runtime
