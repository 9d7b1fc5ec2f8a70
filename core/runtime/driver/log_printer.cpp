#include "core/runtime/driver/log_printer.h"

#include <algorithm>
#include <charconv>

#include "core/engine/encoding.h"

namespace perdix::runtime {
namespace {

constexpr auto needsEscape = [](unsigned char byte) { return byte < ' ' || byte == '"' || byte == '\\'; };

}  // namespace

LogPrinter::LogPrinter(const Executable& executable) : executable_(executable) {
    for (const NodeInfo& info : executable.deployment().nodes()) addresses_.add(toString(info.address));
}

void LogPrinter::add(RelationId relation, Row row, const engine::Heap& heap) {
    const Relation& logged = executable_.program().relations[relation];
    lines_.append(logged.name);
    lines_.put('(');
    for (std::size_t column = 0; column < row.size(); ++column) {
        if (column > 0) lines_.append(", ");
        addWord(row[column], logged.attributes[column].type.kind, heap);
    }
    lines_.append(")\n");
}

void LogPrinter::addWord(Word word, TypeKind kind, const engine::Heap& heap) {
    if (kind == TypeKind::Integer) {
        constexpr std::size_t longestInteger = 20;
        char* digits = lines_.prepare(longestInteger);
        lines_.commit(std::to_chars(digits, digits + longestInteger, static_cast<std::int64_t>(word)).ptr - digits);
    } else if (kind == TypeKind::Address) {
        lines_.append(addresses_[NodeId(word)]);
    } else if (kind == TypeKind::String && std::ranges::none_of(heap.bytes(word), needsEscape)) {
        lines_.put('"');
        lines_.append(heap.bytes(word));
        lines_.put('"');
    } else {
        lines_.append(toString(engine::toValue(word, kind, executable_.deployment(), heap)));
    }
}

std::string_view LogPrinter::takeLines() {
    const std::string_view taken = lines_.bytes();
    // Clearing a queue leaves its bytes where they are.
    lines_.clear();
    return taken;
}

}  // namespace perdix::runtime
