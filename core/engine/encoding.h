#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/engine/deployment.h"
#include "core/engine/heap.h"
#include "core/language/failure.h"

namespace perdix::engine {

/// Bytes from another process are not the tuple or the set that they should be.
struct MalformedValue : Failure {
    MalformedValue() : Failure("a tuple or a set is malformed") {}
};

/// Bytes that describe themselves, are the same for equal values, and sort as the values do.
std::string encodeValue(const Value& value);
/// Takes any bytes.
std::optional<Value> decodeValue(std::string_view bytes);

/// The last eight bytes that `encodeValue` gives for an integer, as they lie in memory.
Word encodedInteger(std::int64_t number);

/// An address must be in the deployment.
Word toWord(const Value& value, const Deployment& deployment, Heap& heap);
Value toValue(Word word, TypeKind kind, const Deployment& deployment, const Heap& heap);

std::vector<Word> toWords(const std::vector<Value>& values, const Deployment& deployment, Heap& heap);
std::vector<Value> toValues(Row row, const std::vector<TypeKind>& columns, const Deployment& deployment,
                            const Heap& heap);

/// Appends what `encodeValue` would give for a word's value.
void appendEncoded(Word word, TypeKind kind, const Deployment& deployment, const Heap& heap, std::string& out);

/// Makes tuples and sets of words, one at a time, with no `Value` between.
class CompoundWriter {
public:
    CompoundWriter(const Deployment& deployment, Heap& heap) : deployment_(deployment), heap_(heap) {}

    void begin(TypeKind kind);
    /// A set's items must come sorted and distinct.
    void add(Word item, TypeKind kind) { appendEncoded(item, kind, deployment_, heap_, bytes_); }
    /// For an item as `CompoundReader::skip` gives it.
    void addEncoded(std::string_view item) { bytes_ += item; }
    Word finish();

    /// These write tuples and sets within each other, or side by side, and leave them out of the heap.
    void open(TypeKind kind);
    void close();
    std::string& bytes() { return bytes_; }

private:
    const Deployment& deployment_;
    Heap& heap_;
    std::string bytes_;
};

/// Takes the items of an encoded tuple or set in turn. Throws MalformedValue at bytes that are not as expected.
class CompoundReader {
public:
    CompoundReader(std::string_view bytes, const Deployment& deployment, Heap& heap);

    bool atEnd() const { return rest_.empty(); }
    bool nextIs(TypeKind kind) const;
    Word take(TypeKind kind);
    /// Passes over an item, and gives its bytes.
    std::string_view skip();
    /// For an item that is a tuple or a set itself.
    CompoundReader enter() { return {skip(), deployment_, heap_}; }

private:
    std::string_view rest_;
    const Deployment& deployment_;
    Heap& heap_;
};

}  // namespace perdix::engine
