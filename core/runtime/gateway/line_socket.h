#pragma once

#include <memory>
#include <optional>

#include "core/runtime/descriptor.h"
#include "core/runtime/wire/bytes.h"

namespace perdix::runtime {

/// A socket that never blocks, with a buffer in each direction. An idle one holds next to no memory.
class LineSocket {
public:
    struct Line {
        /// Without its end. It is valid until the next call.
        std::string_view text;
        /// The text is then only its start, and the rest is skipped.
        bool isTooLong = false;
    };

    /// `allBuffers` is kept up to date with the bytes that this socket holds.
    LineSocket(std::unique_ptr<Descriptor> socket, std::size_t& allBuffers);
    LineSocket(const LineSocket&) = delete;
    LineSocket& operator=(const LineSocket&) = delete;
    ~LineSocket() { allBuffers_ -= held(); }

    int descriptor() const { return socket_->number(); }
    /// The client sends no more. After a failure it takes no more either.
    bool hasEnded() const { return hasEnded_; }
    bool hasFailed() const { return hasFailed_; }
    std::size_t backlog() const { return out_.size(); }
    std::size_t held() const { return in_.size() + out_.size(); }

    /// Makes one system call.
    void read();
    /// What follows the last line end counts as a line once the client has ended.
    std::optional<Line> takeLine(std::size_t longest);
    void discardInput();

    /// Takes whole lines.
    void append(std::string_view lines);
    /// Makes one system call.
    void write();
    /// Keeps the rest of a line that has partly left.
    void discardOutput();
    /// Tells the client that nothing more comes. Closing with input unread could destroy the last lines on their way.
    void endOutput() const;

private:
    void consume(ByteQueue& queue, std::size_t& peak, std::size_t count);

    std::unique_ptr<Descriptor> socket_;
    std::size_t& allBuffers_;
    ByteQueue in_;
    ByteQueue out_;
    /// The most that each has held since it was freed.
    std::size_t peakIn_ = 0;
    std::size_t peakOut_ = 0;
    /// The line that was last given is still in the buffer, and so many bytes long.
    std::size_t taken_ = 0;
    /// So many bytes are known to hold no line end.
    std::size_t searched_ = 0;
    bool skipsLine_ = false;
    bool isWithinLine_ = false;
    bool hasEnded_ = false;
    bool hasFailed_ = false;
};

}  // namespace perdix::runtime
