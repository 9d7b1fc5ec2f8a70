#include "core/engine/encoding.h"

#include "core/language/limits.h"
#include "core/language/overloaded.h"

namespace perdix {
namespace {

/// Ends a string, a tuple or a set. It sorts before every tag, so a prefix sorts first.
constexpr char terminator = '\0';
/// Within a string, comes before a byte that is a terminator or an escape, plus one.
constexpr char escape = '\1';
/// Flipping it makes signed integers sort as unsigned bytes.
constexpr std::uint64_t signBit = std::uint64_t{1} << 63U;

char tagOf(TypeKind kind) {
    return static_cast<char>(1 + static_cast<int>(kind));
}

void putNumber(std::uint64_t number, unsigned bytes, std::string& out) {
    while (bytes-- > 0) out += static_cast<char>(number >> (8 * bytes));
}

void putText(std::string_view text, std::string& out) {
    for (const char byte : text) {
        if (byte == terminator || byte == escape) {
            out += {escape, static_cast<char>(byte + 1)};
        } else {
            out += byte;
        }
    }
    out += terminator;
}

void put(const Value& value, std::string& out) {
    out += tagOf(kindOf(value));
    std::visit(Overloaded{
                   [&](std::int64_t number) { putNumber(static_cast<std::uint64_t>(number) ^ signBit, 8, out); },
                   [&](const std::string& text) { putText(text, out); },
                   [&](const Address& address) {
                       putText(address.component, out);
                       putNumber(address.instance, 2, out);
                       putNumber(address.partition, 2, out);
                   },
                   [&](const auto& compound) {
                       for (const Value& item : compound.items) put(item, out);
                       out += terminator;
                   },
               },
               value.data);
}

/// After a fault it gives zeros, which end whatever is open.
class Decoder {
public:
    explicit Decoder(std::string_view bytes) : rest_(bytes) {}

    std::optional<Value> whole() {
        Value result = value(byte(), 0);
        return broken_ || !rest_.empty() ? std::nullopt : std::optional(std::move(result));
    }

private:
    char byte() {
        broken_ = broken_ || rest_.empty();
        if (broken_) return terminator;
        const char first = rest_.front();
        rest_.remove_prefix(1);
        return first;
    }

    std::uint64_t number(unsigned bytes) {
        std::uint64_t result = 0;
        while (bytes-- > 0) result = result << 8U | static_cast<unsigned char>(byte());
        return result;
    }

    std::string text() {
        std::string result;
        for (char next = byte(); next != terminator; next = byte())
            result += next == escape ? static_cast<char>(byte() - 1) : next;
        return result;
    }

    std::vector<Value> items(int depth) {
        broken_ = broken_ || depth > limits::nesting;
        std::vector<Value> result;
        for (char tag = byte(); tag != terminator; tag = byte()) result.push_back(value(tag, depth + 1));
        return result;
    }

    Value value(char tag, int depth) {
        if (tag == tagOf(TypeKind::Integer)) return {static_cast<std::int64_t>(number(8) ^ signBit)};
        if (tag == tagOf(TypeKind::String)) return {text()};
        if (tag == tagOf(TypeKind::Address))
            return {Address{text(), static_cast<int>(number(2)), static_cast<int>(number(2))}};
        if (tag == tagOf(TypeKind::Tuple)) return {Tuple{items(depth)}};
        if (tag == tagOf(TypeKind::Set)) return {Set{items(depth)}};
        broken_ = true;
        return {};
    }

    std::string_view rest_;
    bool broken_ = false;
};

}  // namespace

std::string encodeValue(const Value& value) {
    std::string bytes;
    put(value, bytes);
    return bytes;
}

std::optional<Value> decodeValue(std::string_view bytes) {
    return Decoder(bytes).whole();
}

Word toWord(const Value& value, const Deployment& deployment, Heap& heap) {
    return std::visit(Overloaded{
                          [](std::int64_t number) { return static_cast<Word>(number); },
                          [&](const std::string& text) { return heap.intern(text); },
                          [&](const Address& address) { return Word{deployment.find(address).value().index}; },
                          [&](const auto&) { return heap.intern(encodeValue(value)); },
                      },
                      value.data);
}

Value toValue(Word word, TypeKind kind, const Deployment& deployment, const Heap& heap) {
    switch (kind) {
    case TypeKind::Integer: return {static_cast<std::int64_t>(word)};
    case TypeKind::String: return {std::string(heap.bytes(word))};
    case TypeKind::Address: return {deployment[NodeId(word)].address};
    case TypeKind::Tuple:
    case TypeKind::Set: break;
    }
    return decodeValue(heap.bytes(word)).value();
}

std::vector<Word> toWords(const std::vector<Value>& values, const Deployment& deployment, Heap& heap) {
    std::vector<Word> words;
    words.reserve(values.size());
    for (const Value& value : values) words.push_back(toWord(value, deployment, heap));
    return words;
}

std::vector<Value> toValues(Row row, const std::vector<TypeKind>& columns, const Deployment& deployment,
                            const Heap& heap) {
    std::vector<Value> values;
    values.reserve(row.size());
    for (std::size_t i = 0; i < row.size(); ++i) values.push_back(toValue(row[i], columns[i], deployment, heap));
    return values;
}

}  // namespace perdix
