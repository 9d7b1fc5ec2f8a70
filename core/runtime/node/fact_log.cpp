#include "core/runtime/node/fact_log.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "core/engine/encoding.h"

namespace perdix {
namespace {

constexpr auto needsEscape = [](unsigned char byte) { return byte < ' ' || byte == '"' || byte == '\\'; };

std::filesystem::path scratchFolder() {
    const char* chosen = std::getenv("TMPDIR");
    // Unlike /tmp, /var/tmp is on a disk nearly everywhere.
    return chosen && *chosen ? chosen : "/var/tmp";
}

int openNameless() {
    const int nameless = open(scratchFolder().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0600);
    if (nameless >= 0 || errno != EOPNOTSUPP) return nameless;
    // Network file systems have no such files.
    std::string path = scratchFolder() / "perdix-XXXXXX";
    const int named = mkostemp(path.data(), O_CLOEXEC);
    if (named >= 0) unlink(path.c_str());
    return named;
}

// A new file takes the place of any old one, so that no link leads the writing out of the folder.
int openKept(const std::filesystem::path& path) {
    std::error_code error;
    std::filesystem::create_directories(path.parent_path(), error);
    if (error) throw std::system_error(error, "cannot make the folder for logs " + path.parent_path().string());
    unlink(path.c_str());
    return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

}  // namespace

bool hasLog(const Component& component) {
    return std::ranges::count(component.declarations, DeclarationKind::Log, &Declaration::kind) > 0;
}

FactLog::FactLog(const Executable& executable, NodeId node, const std::filesystem::path& folder)
    : executable_(executable),
      place_(folder.empty() ? "in " + scratchFolder().string()
                            : (folder / (executable.deployment()[node].name + ".log")).string()),
      file_(folder.empty() ? openNameless() : openKept(place_)) {
    if (!file_.isOpen()) throwSystemError("cannot create its log " + place_);
    for (const NodeInfo& info : executable.deployment().nodes()) addresses_.add(toString(info.address));
}

bool FactLog::isInMemory() const {
    struct statfs about{};
    return fstatfs(file_.number(), &about) == 0 && (about.f_type == TMPFS_MAGIC || about.f_type == RAMFS_MAGIC);
}

void FactLog::add(RelationId relation, Row row, const Heap& heap) {
    const Relation& logged = executable_.program().relations[relation];
    pending_.append(logged.name);
    pending_.put('(');
    for (std::size_t column = 0; column < row.size(); ++column) {
        if (column > 0) pending_.append(", ");
        addWord(row[column], logged.attributes[column].type.kind, heap);
    }
    pending_.append(")\n");
}

void FactLog::addWord(Word word, TypeKind kind, const Heap& heap) {
    if (kind == TypeKind::Integer) {
        constexpr std::size_t longestInteger = 20;
        char* digits = pending_.prepare(longestInteger);
        pending_.commit(std::to_chars(digits, digits + longestInteger, static_cast<std::int64_t>(word)).ptr - digits);
    } else if (kind == TypeKind::Address) {
        pending_.append(addresses_[NodeId(word)]);
    } else if (kind == TypeKind::String && std::ranges::none_of(heap.bytes(word), needsEscape)) {
        pending_.put('"');
        pending_.append(heap.bytes(word));
        pending_.put('"');
    } else {
        pending_.append(toString(toValue(word, kind, executable_.deployment(), heap)));
    }
}

void FactLog::commit() {
    if (pending_.empty()) return;
    if (!file_.writeAll(pending_.bytes()) || fdatasync(file_.number()) != 0) {
        throwSystemError("cannot write its log " + place_);
    }
    ++flushes_;
    bytes_ += pending_.size();
    pending_.clear();
}

}  // namespace perdix
