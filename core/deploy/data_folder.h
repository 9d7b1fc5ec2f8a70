// What a served program keeps from one start to the next. docs/reference/log-format.md fixes the files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>

#include "core/runtime/descriptor.h"

namespace perdix::deploy {

/// It is locked while this lives. Throws Failure, and std::system_error when it cannot write.
class DataFolder {
public:
    /// Makes the folder, or takes one that is empty or belongs to this program. Any other stays as it is.
    DataFolder(const std::filesystem::path& path, const std::string& program);

    const std::filesystem::path& path() const { return path_; }
    /// The text that the logs were written under. It may have other comments than the one that was given.
    const std::string& program() const { return program_; }
    const std::string& keySeed() const { return keySeed_; }
    /// Whether clients may have been answered from it. If not, any logs in it mean nothing.
    bool hasServed() const { return hasServed_; }

    /// Call it once every node has its log, and before any client is let in.
    void beginServing();
    /// From 1. No number is given twice, whenever the process ends.
    std::uint64_t takeClientNumber();

private:
    void lock();
    void load();
    void requireProgram(const std::string& program);
    void save(std::uint64_t reservedClients) const;
    [[noreturn]] void refuse(const std::string& reason) const;

    std::filesystem::path path_;
    std::unique_ptr<runtime::Descriptor> lock_;
    std::string program_;
    std::string keySeed_;
    bool hasServed_ = false;
    std::uint64_t lastClient_ = 0;
    /// The numbers up to this one count as given on the disk.
    std::uint64_t reservedClients_ = 0;
};

}  // namespace perdix::deploy
