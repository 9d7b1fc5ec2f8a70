#pragma once

#include <unistd.h>

#include <cerrno>
#include <string>
#include <string_view>
#include <system_error>

namespace perdix::runtime {

[[noreturn]] inline void throwSystemError(const std::string& what, int code = errno) {
    throw std::system_error(code, std::generic_category(), what);
}

bool lacksDescriptors(const std::exception& error);
/// The rest of a sentence about the process that met the error: "failed: …", "ran out of memory".
std::string describeFailure(const std::exception& error);
/// Raises this process's limit towards so many, as far as the system lets it. Many start with only 1,024.
/// Returns how many it may then have.
std::size_t allowDescriptors(std::size_t count);

/// Owns a file descriptor.
class Descriptor {
public:
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() {
        if (isOpen()) close(number_);
    }

    bool isOpen() const { return number_ >= 0; }
    int number() const { return number_; }

    /// On failure, errno says why.
    [[nodiscard]] bool writeAll(std::string_view bytes) const {
        while (!bytes.empty()) {
            const ssize_t written = write(number_, bytes.data(), bytes.size());
            if (written < 0 && errno != EINTR) return false;
            if (written > 0) bytes.remove_prefix(written);
        }
        return true;
    }

private:
    int number_;
};

}  // namespace perdix::runtime
