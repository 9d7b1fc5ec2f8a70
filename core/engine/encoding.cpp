#include "core/engine/encoding.h"

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>

#include "core/language/limits.h"
#include "core/language/overloaded.h"

namespace perdix::engine {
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
    std::array<char, sizeof number> digits{};
    for (unsigned at = 0; at < bytes; ++at) digits[at] = static_cast<char>(number >> (8 * (bytes - 1 - at)));
    out.append(digits.data(), bytes);
}

std::uint64_t numberIn(std::string_view bytes) {
    std::uint64_t number = 0;
    for (const char byte : bytes) number = number << 8U | static_cast<unsigned char>(byte);
    return number;
}

bool needsEscape(char byte) {
    return byte == terminator || byte == escape;
}

void putText(std::string_view text, std::string& out) {
    while (true) {
        const auto plain = static_cast<std::size_t>(std::ranges::find_if(text, needsEscape) - text.begin());
        out += text.substr(0, plain);
        if (plain == text.size()) break;
        out += {escape, static_cast<char>(text[plain] + 1)};
        text.remove_prefix(plain + 1);
    }
    out += terminator;
}

void putAddress(const Address& address, std::string& out) {
    putText(address.component, out);
    putNumber(address.instance, 2, out);
    putNumber(address.partition, 2, out);
}

void require(bool expected) {
    if (!expected) throw MalformedValue();
}

bool isCompound(char tag) {
    return tag == tagOf(TypeKind::Tuple) || tag == tagOf(TypeKind::Set);
}

/// `bytes` is what follows an address's tag.
Word addressIn(std::string_view bytes, const Deployment& deployment) {
    const std::size_t end = bytes.find(terminator);
    const auto keyOf = [](const NodeInfo& node) {
        return std::tuple<std::string_view, int, int>(node.address.component, node.address.instance,
                                                      node.address.partition);
    };
    const std::tuple key(bytes.substr(0, end), static_cast<int>(numberIn(bytes.substr(end + 1, 2))),
                         static_cast<int>(numberIn(bytes.substr(end + 3))));
    const Word outside = numberIn(bytes.substr(end + 1));
    if (deployment.isOutsideClient(outside) && bytes.substr(0, end) == clientName) return outside;
    const auto found = std::ranges::lower_bound(deployment.nodes(), key, {}, keyOf);
    require(found != deployment.nodes().end() && keyOf(*found) == key);
    return static_cast<Word>(found - deployment.nodes().begin());
}

void put(const Value& value, std::string& out) {
    out += tagOf(kindOf(value));
    std::visit(language::Overloaded{
                   [&](std::int64_t number) { putNumber(static_cast<std::uint64_t>(number) ^ signBit, 8, out); },
                   [&](const std::string& text) { putText(text, out); },
                   [&](const Address& address) { putAddress(address, out); },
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
        broken_ = broken_ || depth > deepestNesting;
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

Word encodedInteger(std::int64_t number) {
    static_assert(std::endian::native == std::endian::little);
    return __builtin_bswap64(static_cast<std::uint64_t>(number) ^ signBit);
}

Word toWord(const Value& value, const Deployment& deployment, Heap& heap) {
    return std::visit(language::Overloaded{
                          [](std::int64_t number) { return static_cast<Word>(number); },
                          [&](const std::string& text) { return heap.intern(text); },
                          [&](const Address& address) { return deployment.wordOf(address).value(); },
                          [&](const auto&) { return heap.intern(encodeValue(value)); },
                      },
                      value.data);
}

Value toValue(Word word, TypeKind kind, const Deployment& deployment, const Heap& heap) {
    switch (kind) {
    case TypeKind::Integer: return {static_cast<std::int64_t>(word)};
    case TypeKind::String: return {std::string(heap.bytes(word))};
    case TypeKind::Address: return {deployment.addressOf(word)};
    case TypeKind::Tuple:
    case TypeKind::Set: break;
    }
    std::optional<Value> value = decodeValue(heap.bytes(word));
    if (!value || kindOf(*value) != kind) throw MalformedValue();
    return std::move(*value);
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

void appendEncoded(Word word, TypeKind kind, const Deployment& deployment, const Heap& heap, std::string& out) {
    if (isCompound(tagOf(kind))) {
        out += heap.bytes(word);
        return;
    }
    out += tagOf(kind);
    if (kind == TypeKind::Integer) return putNumber(word ^ signBit, 8, out);
    if (kind == TypeKind::String) return putText(heap.bytes(word), out);
    if (deployment.isOutsideClient(word)) return putAddress(deployment.addressOf(word), out);
    putAddress(deployment[NodeId(word)].address, out);
}

void CompoundWriter::begin(TypeKind kind) {
    bytes_.clear();
    open(kind);
}

void CompoundWriter::open(TypeKind kind) {
    bytes_ += tagOf(kind);
}

void CompoundWriter::close() {
    bytes_ += terminator;
}

Word CompoundWriter::finish() {
    close();
    return heap_.intern(bytes_);
}

CompoundReader::CompoundReader(std::string_view bytes, const Deployment& deployment, Heap& heap)
    : deployment_(deployment), heap_(heap) {
    require(bytes.size() >= 2 && isCompound(bytes.front()) && bytes.back() == terminator);
    rest_ = bytes.substr(1, bytes.size() - 2);
}

std::string_view CompoundReader::skip() {
    std::size_t length = 0;
    int depth = 0;
    do {
        require(length < rest_.size());
        const char tag = rest_[length++];
        if (tag == tagOf(TypeKind::Integer)) {
            length += 8;
        } else if (tag == tagOf(TypeKind::String) || tag == tagOf(TypeKind::Address)) {
            length = std::min(rest_.find(terminator, length), rest_.size()) + (tag == tagOf(TypeKind::String) ? 1 : 5);
        } else {
            require(isCompound(tag) || (tag == terminator && depth > 0));
            depth += isCompound(tag) ? 1 : -1;
        }
    } while (depth > 0);
    require(length <= rest_.size());
    const std::string_view item = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return item;
}

bool CompoundReader::nextIs(TypeKind kind) const {
    return rest_.starts_with(tagOf(kind));
}

Word CompoundReader::take(TypeKind kind) {
    const std::string_view item = skip();
    require(item.front() == tagOf(kind));
    if (kind == TypeKind::Integer) return numberIn(item.substr(1)) ^ signBit;
    if (kind == TypeKind::Address) return addressIn(item.substr(1), deployment_);
    if (kind != TypeKind::String) return heap_.intern(item);
    if (item.find(escape) == std::string_view::npos) return heap_.intern(item.substr(1, item.size() - 2));
    const std::optional<Value> text = decodeValue(item);
    require(text.has_value());
    return toWord(*text, deployment_, heap_);
}

}  // namespace perdix::engine
