#include "core/runtime/gateway/line_socket.h"

#include <sys/socket.h>

#include <array>
#include <utility>

namespace perdix::runtime {
namespace {

/// One client gets no more of a turn.
constexpr std::size_t longestRead = std::size_t{16} << 10;
/// A buffer that has held more is freed when it is empty.
constexpr std::size_t keptBytes = std::size_t{4} << 10;

bool isPassing(int error) {
    return error == EAGAIN || error == EINTR;
}

}  // namespace

LineSocket::LineSocket(std::unique_ptr<Descriptor> socket, std::size_t& allBuffers)
    : socket_(std::move(socket)), allBuffers_(allBuffers) {}

void LineSocket::consume(ByteQueue& queue, std::size_t& peak, std::size_t count) {
    peak = std::max(peak, queue.size());
    queue.consume(count);
    allBuffers_ -= count;
    if (queue.empty() && std::exchange(peak, 0) > keptBytes) queue = {};
}

void LineSocket::read() {
    std::array<char, longestRead> bytes;
    const ssize_t count = recv(descriptor(), bytes.data(), bytes.size(), 0);
    if (count > 0) {
        in_.append({bytes.data(), static_cast<std::size_t>(count)});
        allBuffers_ += count;
    } else if (count == 0 || !isPassing(errno)) {
        hasEnded_ = true;
        hasFailed_ = hasFailed_ || count < 0;
    }
}

std::optional<LineSocket::Line> LineSocket::takeLine(std::size_t longest) {
    while (true) {
        consume(in_, peakIn_, std::exchange(taken_, 0));
        if (in_.empty()) return std::nullopt;
        const std::size_t end = in_.bytes().find('\n', std::exchange(searched_, 0));
        const bool isWhole = end != std::string_view::npos;
        const std::string_view text = in_.bytes().substr(0, end);
        // The start of a line whose connection broke is no line.
        if (!isWhole && !skipsLine_ && text.size() <= longest && (!hasEnded_ || hasFailed_)) {
            searched_ = text.size();
            return std::nullopt;
        }
        taken_ = text.size() + (isWhole ? 1 : 0);
        if (!std::exchange(skipsLine_, !isWhole)) return Line{text, text.size() > longest};
    }
}

void LineSocket::discardInput() {
    taken_ = searched_ = 0;
    consume(in_, peakIn_, in_.size());
}

void LineSocket::append(std::string_view lines) {
    out_.append(lines);
    allBuffers_ += lines.size();
}

void LineSocket::write() {
    if (out_.empty()) return;
    const ssize_t count = send(descriptor(), out_.bytes().data(), out_.size(), MSG_NOSIGNAL);
    if (count > 0) {
        isWithinLine_ = out_.bytes()[count - 1] != '\n';
        consume(out_, peakOut_, count);
    } else if (!isPassing(errno)) {
        hasFailed_ = true;
    }
}

void LineSocket::discardOutput() {
    const std::string kept(isWithinLine_ ? out_.bytes().substr(0, out_.bytes().find('\n') + 1) : "");
    consume(out_, peakOut_, out_.size());
    append(kept);
}

void LineSocket::endOutput() const {
    shutdown(descriptor(), SHUT_WR);
}

}  // namespace perdix::runtime
