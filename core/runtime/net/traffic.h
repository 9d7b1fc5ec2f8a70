#pragma once

#include <vector>

#include "core/runtime/profile.h"
#include "core/runtime/wire/frame.h"

namespace perdix::runtime {

/// What one process has sent, or received.
class TrafficCount {
public:
    Traffic& operator[](ChannelId channel) {
        if (channel.index >= channels_.size()) channels_.resize(channel.index + 1);
        return channels_[channel];
    }

    /// System calls that moved bytes.
    std::uint64_t calls = 0;

private:
    IdVector<ChannelId, Traffic> channels_;
};

/// Counts one direction of one connection, and shares each call among the frames that it moved, by their bytes. A call
/// that moves only a part of a frame is shared out with the next.
class TrafficTally {
public:
    void addCall(TrafficCount& count) {
        ++count.calls;
        ++calls_;
    }

    /// The bytes are fewer than its size if it is a part of a frame, and its header is counted with the rest.
    void addFrame(const Frame& frame, std::size_t bytes, TrafficCount& count) {
        bytes_ += bytes;
        if (!frame.carriesRows()) return;
        count[frame.channel].bytes += bytes;
        const auto share = std::ranges::find(shares_, frame.channel, &Share::channel);
        (share == shares_.end() ? shares_.emplace_back(Share{frame.channel}) : *share).bytes += bytes;
    }

    /// For bytes that are whole frames.
    void addFrames(std::string_view bytes, TrafficCount& count) {
        while (const std::optional<Frame> frame = firstFrame(bytes)) {
            addFrame(*frame, frame->size(), count);
            bytes.remove_prefix(frame->size());
        }
    }

    void shareOut(TrafficCount& count) {
        if (calls_ == 0 || bytes_ == 0) return;
        for (const Share& share : shares_) {
            count[share.channel].calls += static_cast<double>(calls_ * share.bytes) / static_cast<double>(bytes_);
        }
        shares_.clear();
        calls_ = bytes_ = 0;
    }

private:
    struct Share {
        ChannelId channel;
        std::size_t bytes = 0;
    };

    std::vector<Share> shares_;
    std::size_t calls_ = 0;
    std::size_t bytes_ = 0;
};

}  // namespace perdix::runtime
