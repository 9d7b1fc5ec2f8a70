#include "core/deploy/data_folder.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/deploy/shipped_program.h"
#include "core/engine/crypto.h"
#include "core/language/failure.h"
#include "core/language/files.h"
#include "core/language/parse/lexer.h"
#include "core/runtime/log/log_file.h"

namespace perdix::deploy {
namespace {

constexpr int dataFormat = 1;
constexpr const char* manifestName = "service.json";
constexpr const char* programName = "program.ded";
/// One flush reserves so many numbers. Those that are left when the server stops are never used.
constexpr std::uint64_t clientsInReservation = 1000;

/// A first start may have been cut short, and a new file system has a folder of its own.
bool isAsGoodAsEmpty(const std::filesystem::path& folder) {
    const std::string draft = manifestName + std::string(runtime::LogFile::draftEnding);
    return std::ranges::all_of(std::filesystem::directory_iterator(folder), [&](const auto& entry) {
        return entry.path().filename() == draft || entry.path().filename() == "lost+found";
    });
}

/// Damage to the keys would be found by the logs, but damage to the count of clients by nothing else.
std::int64_t checksumOf(nlohmann::json manifest) {
    manifest.erase("checksum");
    return engine::digest(manifest.dump()) % 1'000'000'000;
}

}  // namespace

DataFolder::DataFolder(const std::filesystem::path& path, const std::string& program) : path_(absolute(path)) {
    lock();
    if (exists(symlink_status(path_ / manifestName))) {
        load();
    } else if (!isAsGoodAsEmpty(path_)) {
        refuse(fmt::format("has other files in it, and no `{}`; give a new or empty folder", manifestName));
    }
    if (hasServed_) {
        requireProgram(program);
        return;
    }
    program_ = program;
    keySeed_ = makeSecret();
    permissions(path_, std::filesystem::perms::owner_all);
    save(reservedClients_);
    runtime::LogFile::create({path_, programName}, program_);
}

void DataFolder::lock() {
    std::error_code error;
    if (create_directories(path_, error) && !language::syncFolderOf(canonical(path_)))
        error = {errno, std::generic_category()};
    if (error) refuse("cannot be made: " + error.message());
    lock_ = std::make_unique<runtime::Descriptor>(open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (!lock_->isOpen()) refuse("cannot be opened: " + std::generic_category().message(errno));
    if (flock(lock_->number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) refuse("is in use by another server");
}

void DataFolder::load() {
    const std::string damage = fmt::format("has a damaged `{}`", manifestName);
    try {
        const auto manifest = nlohmann::json::parse(runtime::LogFile::open({path_, manifestName}).read());
        if (const auto format = manifest.at("format").get<std::int64_t>(); format != dataFormat)
            refuse(fmt::format("has format version {}, and this Perdix reads only version {}", format, dataFormat));
        const auto isFlat = [](const nlohmann::json& field) { return field.is_primitive(); };
        if (!std::all_of(manifest.begin(), manifest.end(), isFlat) || manifest.at("checksum") != checksumOf(manifest))
            refuse(damage);
        keySeed_ = manifest.at("keys").get<std::string>();
        hasServed_ = manifest.at("served").get<bool>();
        lastClient_ = reservedClients_ = manifest.at("clients").get<std::uint64_t>();
    } catch (const nlohmann::json::exception&) {
        refuse(damage);
    } catch (const std::system_error& error) {
        refuse(fmt::format("has a `{}` that cannot be read: {}", manifestName, error.code().message()));
    }
}

void DataFolder::requireProgram(const std::string& program) {
    try {
        program_ = runtime::LogFile::open({path_, programName}).read();
    } catch (const std::system_error& error) {
        refuse(fmt::format("has no `{}` that can be read: {}", programName, error.code().message()));
    }
    if (language::tokenTextsOf(program_) == language::tokenTextsOf(program)) return;
    refuse(
        fmt::format("belongs to another program or recipe, or to other parameters. Give a new folder, or serve {}, "
                    "which is the one that wrote it",
                    (path_ / programName).string()));
}

void DataFolder::save(std::uint64_t reservedClients) const {
    nlohmann::json manifest{
        {"format", dataFormat}, {"keys", keySeed_}, {"served", hasServed_}, {"clients", reservedClients}};
    manifest["checksum"] = checksumOf(manifest);
    runtime::LogFile::create({path_, manifestName}, manifest.dump(2) + '\n');
}

void DataFolder::beginServing() {
    if (!std::exchange(hasServed_, true)) save(reservedClients_);
}

std::uint64_t DataFolder::takeClientNumber() {
    if (lastClient_ == reservedClients_) {
        save(reservedClients_ + clientsInReservation);
        reservedClients_ += clientsInReservation;
    }
    return ++lastClient_;
}

void DataFolder::refuse(const std::string& reason) const {
    throw Failure(fmt::format("the folder {} {}", path_.string(), reason));
}

}  // namespace perdix::deploy
