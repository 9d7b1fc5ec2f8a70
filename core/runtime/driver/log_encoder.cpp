#include "core/runtime/driver/log_encoder.h"

#include <algorithm>
#include <charconv>

#include "core/engine/encoding.h"

namespace perdix::runtime {
namespace {

constexpr auto needsEscape = [](unsigned char byte) { return byte < ' ' || byte == '"' || byte == '\\'; };

}  // namespace

bool hasLog(const Component& component) {
    return std::ranges::count(component.declarations, DeclarationKind::Log, &Declaration::kind) > 0;
}

LogEncoder::LogEncoder(const Executable& executable) : executable_(executable) {
    for (const NodeInfo& info : executable.deployment().nodes()) addresses_.add(toString(info.address));
}

void LogEncoder::add(RelationId relation, Row row, const engine::Heap& heap) {
    const Relation& logged = executable_.program().relations[relation];
    records_.append(logged.name);
    records_.put('(');
    for (std::size_t column = 0; column < row.size(); ++column) {
        if (column > 0) records_.append(", ");
        addWord(row[column], logged.attributes[column].type.kind, heap);
    }
    records_.append(")\n");
}

void LogEncoder::addWord(Word word, TypeKind kind, const engine::Heap& heap) {
    if (kind == TypeKind::Integer) {
        constexpr std::size_t longestInteger = 20;
        char* digits = records_.prepare(longestInteger);
        records_.commit(std::to_chars(digits, digits + longestInteger, static_cast<std::int64_t>(word)).ptr - digits);
    } else if (kind == TypeKind::Address) {
        records_.append(addresses_[NodeId(word)]);
    } else if (kind == TypeKind::String && std::ranges::none_of(heap.bytes(word), needsEscape)) {
        records_.put('"');
        records_.append(heap.bytes(word));
        records_.put('"');
    } else {
        records_.append(toString(engine::toValue(word, kind, executable_.deployment(), heap)));
    }
}

std::string_view LogEncoder::takeRecords() {
    const std::string_view taken = records_.bytes();
    // Clearing a queue leaves its bytes where they are.
    records_.clear();
    return taken;
}

}  // namespace perdix::runtime
