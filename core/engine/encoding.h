#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/engine/deployment.h"
#include "core/engine/heap.h"

namespace perdix {

/// Bytes that describe themselves, are the same for equal values, and sort as the values do.
std::string encodeValue(const Value& value);
/// Takes any bytes.
std::optional<Value> decodeValue(std::string_view bytes);

/// An address must be in the deployment.
Word toWord(const Value& value, const Deployment& deployment, Heap& heap);
Value toValue(Word word, TypeKind kind, const Deployment& deployment, const Heap& heap);

std::vector<Word> toWords(const std::vector<Value>& values, const Deployment& deployment, Heap& heap);
std::vector<Value> toValues(Row row, const std::vector<TypeKind>& columns, const Deployment& deployment,
                            const Heap& heap);

}  // namespace perdix
