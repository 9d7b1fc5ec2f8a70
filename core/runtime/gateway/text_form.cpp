// Values are spelt as in a program. The language's own parser would take expressions too, and several times as long.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/engine/outside_clients.h"
#include "core/runtime/gateway/line_forms.h"

namespace perdix::runtime {
namespace {

/// Each `take` passes over blanks first. If it finds nothing of its kind, the rest starts where the trouble is.
class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text) {}

    bool atEnd() {
        skipBlanks();
        return rest_.empty();
    }
    bool isAt(std::string_view word) const { return rest_.starts_with(word); }
    std::string found() { return atEnd() ? "the end of the line" : excerptOf(rest_); }

    bool take(char symbol) {
        if (atEnd() || rest_.front() != symbol) return false;
        rest_.remove_prefix(1);
        return true;
    }

    std::string_view takeName() {
        skipBlanks();
        const auto isLetter = [](char one) {
            return (one >= 'a' && one <= 'z') || (one >= 'A' && one <= 'Z') || (one >= '0' && one <= '9') ||
                   one == '_' || one == '\'' || static_cast<unsigned char>(one) >= 0x80;
        };
        const std::string_view name = rest_.substr(0, std::ranges::find_if_not(rest_, isLetter) - rest_.begin());
        rest_.remove_prefix(name.size());
        return name;
    }

    std::optional<Target> takeTarget() {
        Target target{takeName()};
        if (target.component.empty()) return std::nullopt;
        if (!take('[')) return target;
        target.instance = takeRestOfIndex();
        const std::optional<int> partition = target.instance && take('[') ? takeRestOfIndex() : 0;
        if (!target.instance || !partition) return std::nullopt;
        target.partition = *partition;
        return target;
    }

    std::optional<Address> takeAddress(const Address& sender) {
        const std::string_view start = rest_;
        if (take(ownAddress.front())) {
            if (takeName() == ownAddress.substr(1)) return sender;
        } else if (const std::optional<Target> target = takeTarget(); target && target->instance) {
            return Address{std::string(target->component), *target->instance, target->partition};
        }
        rest_ = start;
        return std::nullopt;
    }

    std::optional<Value> takeValue(const Type& type, const Address& sender) {
        const auto valueOf = [](auto one) { return one ? std::optional(Value{std::move(*one)}) : std::nullopt; };
        switch (type.kind) {
        case TypeKind::Integer: return valueOf(takeInteger());
        case TypeKind::String: return valueOf(takeString());
        case TypeKind::Address: return valueOf(takeAddress(sender));
        case TypeKind::Tuple: return takeTuple(type, sender);
        case TypeKind::Set: break;
        }
        return takeSet(type, sender);
    }

private:
    void skipBlanks() {
        while (!rest_.empty() && std::ranges::count(blanks, rest_.front()) > 0) rest_.remove_prefix(1);
    }

    std::optional<std::int64_t> takeInteger() {
        skipBlanks();
        std::int64_t number = 0;
        const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
        if (error != std::errc()) return std::nullopt;
        rest_.remove_prefix(end - rest_.data());
        return number;
    }

    std::optional<int> takeRestOfIndex() {
        const std::optional<std::int64_t> index = takeInteger();
        if (!index || static_cast<std::uint64_t>(*index) > engine::largestAddressPart || !take(']'))
            return std::nullopt;
        return static_cast<int>(*index);
    }

    std::optional<std::string> takeString() {
        if (!take('"')) return std::nullopt;
        std::string text;
        while (!rest_.empty() && rest_.front() != '"') {
            if (rest_.front() == '\\') {
                text += takeEscape();
                continue;
            }
            const auto plain = std::ranges::find_if(rest_, [](char one) { return one == '"' || one == '\\'; });
            text.append(rest_.begin(), plain);
            rest_.remove_prefix(plain - rest_.begin());
        }
        if (!take('"')) throw BadLine("a string has no closing `\"`");
        return text;
    }

    char takeEscape() {
        constexpr std::string_view letters = "\"\\nt";
        constexpr std::string_view meanings = "\"\\\n\t";
        if (const std::size_t known = rest_.size() < 2 ? std::string_view::npos : letters.find(rest_[1]);
            known != std::string_view::npos) {
            rest_.remove_prefix(2);
            return meanings[known];
        }
        unsigned code = 0;
        if (rest_.size() < 4 || rest_[1] != 'x' ||
            std::from_chars(&rest_[2], &rest_[2] + 2, code, 16).ptr != &rest_[2] + 2 || code > 0x7F)
            throw BadLine(R"(the escapes in a string are \", \\, \n, \t and \x00 to \x7f, but found )" + found());
        rest_.remove_prefix(4);
        return static_cast<char>(code);
    }

    std::optional<Value> takeTuple(const Type& type, const Address& sender) {
        if (!take('(')) return std::nullopt;
        Tuple tuple;
        for (const Type& part : type.parts) {
            std::optional<Value> item = tuple.items.empty() || take(',') ? takeValue(part, sender) : std::nullopt;
            if (!item) return std::nullopt;
            tuple.items.push_back(std::move(*item));
        }
        if (tuple.items.size() == 1) take(',');
        return take(')') ? std::optional(Value{std::move(tuple)}) : std::nullopt;
    }

    std::optional<Value> takeSet(const Type& type, const Address& sender) {
        if (!take('{')) return std::nullopt;
        std::vector<Value> items;
        while (!take('}')) {
            std::optional<Value> item =
                items.empty() || take(',') ? takeValue(type.parts.front(), sender) : std::nullopt;
            if (!item) return std::nullopt;
            items.push_back(std::move(*item));
        }
        return makeSet(std::move(items));
    }

    std::string_view rest_;
};

}  // namespace

ReadInput readText(std::string_view line, const ClientInterface& interface, const Address& sender,
                   std::vector<NodeId>& nodes) {
    Scanner scanner(line);
    const std::string_view relation = scanner.takeName();
    const std::optional<Target> target = !relation.empty() && scanner.take('@') ? scanner.takeTarget() : std::nullopt;
    if (!target || !scanner.take('('))
        throw BadLine("expected an input in the form `relation@node[0](values)`, but found " + excerptOf(line));
    interface.findNodes(*target, nodes);
    ReadInput read{&interface.input(target->component, relation), {}};
    const auto fail = [&](const std::string& expected) {
        return BadLine(fmt::format("expected {}, but found {}; the input is {}", expected, scanner.found(),
                                   read.input->signature()));
    };
    read.values.reserve(read.input->relation->arity());
    for (const Attribute& attribute : read.input->relation->attributes) {
        if (!read.values.empty() && !scanner.take(',')) throw fail(fmt::format("`,` and then `{}`", attribute.name));
        std::optional<Value> value = scanner.takeValue(attribute.type, sender);
        if (!value && attribute.type.kind == TypeKind::Integer && scanner.isAt(ownAddress))
            throw notAnAddress(attribute, *read.input);
        if (!value) throw fail(fmt::format("{} for `{}`", describe(attribute.type), attribute.name));
        read.values.push_back(std::move(*value));
    }
    if (!scanner.take(')')) throw fail("`)`");
    if (!scanner.atEnd()) throw BadLine("a line holds one input, but after it comes " + scanner.found());
    return read;
}

std::optional<Target> targetIn(std::string_view text) {
    Scanner scanner(text);
    const std::optional<Target> target = scanner.takeTarget();
    return scanner.atEnd() ? target : std::nullopt;
}

std::optional<Address> addressIn(std::string_view text, const Address& sender) {
    Scanner scanner(text);
    const std::optional<Address> address = scanner.takeAddress(sender);
    return scanner.atEnd() ? address : std::nullopt;
}

BadLine notAnAddress(const Attribute& attribute, const Input& input) {
    return BadLine(
        fmt::format("`{}` of {} is an integer, so it cannot be `$client`. If nothing in a program says what an "
                    "attribute is, a `.send` line with `client[0]` there makes it an address",
                    attribute.name, input.signature()));
}

std::string describe(const Type& type) {
    switch (type.kind) {
    case TypeKind::Integer: return "an integer of 64 bits";
    case TypeKind::String: return "a string in double quotes";
    case TypeKind::Address: return "an address, such as `$client`";
    case TypeKind::Tuple: return fmt::format("a tuple `{}`", toString(type));
    case TypeKind::Set: break;
    }
    return fmt::format("a set `{}`", toString(type));
}

}  // namespace perdix::runtime
