#include "core/cluster/node/fact_log.h"

#include <fcntl.h>

#include <algorithm>
#include <charconv>

#include "core/engine/encoding.h"

namespace perdix {
namespace {

constexpr auto needsEscape = [](unsigned char byte) { return byte < ' ' || byte == '"' || byte == '\\'; };

}  // namespace

bool hasLog(const Component& component) {
    return std::ranges::count(component.declarations, DeclarationKind::Log, &Declaration::kind) > 0;
}

FactLog::FactLog(const Executable& executable, std::filesystem::path path)
    : executable_(executable),
      path_(std::move(path)),
      file_(open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0666)) {
    if (!file_.isOpen()) throwSystemError("cannot create its log " + path_.string());
    for (const NodeInfo& node : executable.deployment().nodes()) addresses_.add(toString(node.address));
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
        throwSystemError("cannot write its log " + path_.string());
    }
    ++flushes_;
    bytes_ += pending_.size();
    pending_.clear();
}

}  // namespace perdix
