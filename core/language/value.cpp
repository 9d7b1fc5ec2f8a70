#include "core/language/value.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/located.h"
#include "core/language/overloaded.h"

namespace perdix {
namespace {

std::string joined(const std::vector<Value>& items) {
    std::string text;
    for (const Value& item : items) text += (text.empty() ? "" : ", ") + toString(item);
    return text;
}

std::string inQuotes(std::string_view text) {
    std::string spelt = "\"";
    for (const char byte : text) {
        if (byte == '"' || byte == '\\') {
            spelt += {'\\', byte};
        } else if (byte == '\n') {
            spelt += "\\n";
        } else if (byte == '\t') {
            spelt += "\\t";
        } else if (static_cast<unsigned char>(byte) < ' ') {
            spelt += fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
        } else {
            spelt += byte;
        }
    }
    return spelt + '"';
}

}  // namespace

std::strong_ordering operator<=>(const Value& left, const Value& right) {
    if (left.data.index() != right.data.index()) return left.data.index() <=> right.data.index();
    return std::visit(
        [&]<class Kind>(const Kind& mine) -> std::strong_ordering {
            const Kind& theirs = std::get<Kind>(right.data);
            if constexpr (requires { mine.items; }) {
                return mine.items <=> theirs.items;
            } else {
                return mine <=> theirs;
            }
        },
        left.data);
}

bool operator==(const Value& left, const Value& right) {
    return std::is_eq(left <=> right);
}

Value makeSet(std::vector<Value> items) {
    std::sort(items.begin(), items.end());
    items.erase(std::unique(items.begin(), items.end()), items.end());
    return {Set{std::move(items)}};
}

std::string toString(const Address& address) {
    const std::string instance = fmt::format("{}[{}]", address.component, address.instance);
    return address.partition == 0 ? instance : fmt::format("{}[{}]", instance, address.partition);
}

std::string toString(const Value& value) {
    return std::visit(language::Overloaded{
                          [](std::int64_t number) { return std::to_string(number); },
                          [](const std::string& text) { return inQuotes(text); },
                          [](const Address& address) { return toString(address); },
                          [](const Tuple& tuple) {
                              return fmt::format("({}{})", joined(tuple.items), tuple.items.size() == 1 ? "," : "");
                          },
                          [](const Set& set) { return fmt::format("{{{}}}", joined(set.items)); },
                      },
                      value.data);
}

std::string toString(const Fact& fact) {
    if (language::isLocated(fact.relation))
        return fmt::format("{}{}({})", fact.relation, toString(fact.values.front()),
                           joined(std::vector(fact.values.begin() + 1, fact.values.end())));
    return fmt::format("{}({})", fact.relation, joined(fact.values));
}

}  // namespace perdix
