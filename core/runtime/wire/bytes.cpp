#include "core/runtime/wire/bytes.h"

namespace perdix::runtime {

void throwWireError(const char* what) {
    throw WireError(what);
}

void ByteQueue::makeRoom(std::size_t count) {
    const std::string_view kept = bytes();
    // Moving no more bytes than were consumed keeps the cost for each byte constant.
    if (kept.size() <= begin_ && kept.size() + count <= capacity_) {
        std::ranges::copy(kept, storage_.get());
    } else {
        capacity_ = 2 * (kept.size() + count);
        auto larger = std::make_unique_for_overwrite<char[]>(capacity_);
        std::ranges::copy(kept, larger.get());
        storage_ = std::move(larger);
    }
    begin_ = 0;
    end_ = kept.size();
}

}  // namespace perdix::runtime
