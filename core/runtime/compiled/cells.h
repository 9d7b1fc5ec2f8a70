// A handler's values on the wire, in the form of wire/rows.h, and their hashes.
#pragma once

#include <tuple>

#include "core/engine/compiled/values.h"
#include "core/engine/deployment.h"
#include "core/runtime/wire/bytes.h"

namespace perdix::runtime::compiled {

using engine::compiled::Address;
using engine::compiled::Integer;
using engine::compiled::IsView;

template <class Cell>
[[gnu::always_inline]] inline std::size_t sizeOnWire(Cell cell) {
    if constexpr (IsView<Cell>) {
        return sizeof(std::uint32_t) + cell.bytes.size();
    } else {
        return sizeof cell;
    }
}

/// Returns the end of what it wrote.
template <class Cell>
[[gnu::always_inline]] inline char* putCell(char* out, Cell cell) {
    if constexpr (IsView<Cell>) {
        return putBytes(putNumber(out, static_cast<std::uint32_t>(cell.bytes.size())), cell.bytes);
    } else {
        return putNumber(out,
                         std::bit_cast<std::conditional_t<sizeof cell == sizeof(Word), Word, std::uint32_t>>(cell));
    }
}

/// A view is of the reader's bytes. Throws WireError.
template <class Cell>
[[gnu::always_inline]] inline Cell takeCell(ByteReader& reader, const Deployment& deployment) {
    if constexpr (IsView<Cell>) {
        return Cell(reader.getString());
    } else if constexpr (std::is_same_v<Cell, Address>) {
        const auto address = reader.get<std::uint32_t>();
        if (!deployment.isAddress(address)) throwWireError("a message holds an address that is not in the run");
        return Address{address};
    } else {
        return reader.get<Integer>();
    }
}

template <class... Cells>
[[gnu::always_inline]] inline std::tuple<Cells...> takeRow([[maybe_unused]] ByteReader& reader,
                                                           [[maybe_unused]] const Deployment& deployment) {
    // Braces evaluate their items in order.
    return std::tuple<Cells...>{takeCell<Cells>(reader, deployment)...};
}

template <class... Cells>
void appendRow(std::string& out, const std::tuple<Cells...>& row) {
    const auto append = [&out](Cells... cells) {
        const std::size_t start = out.size();
        out.resize((start + ... + sizeOnWire(cells)));
        [[maybe_unused]] char* next = out.data() + start;
        ((next = putCell(next, cells)), ...);
    };
    std::apply(append, row);
}

std::uint64_t hashOfView(std::string_view bytes);

template <class... Cells>
[[gnu::always_inline]] inline std::uint32_t hashOfRow(const std::tuple<Cells...>& row) {
    constexpr std::uint64_t scatter = 0x9E3779B97F4A7C15U;
    std::uint64_t hash = 0;
    const auto add = [&hash]<class Cell>(Cell cell) {
        if constexpr (IsView<Cell>) {
            hash += hashOfView(cell.bytes);
        } else {
            hash = ((hash >> 32U) ^ hash ^ static_cast<Word>(cell)) * scatter;
        }
    };
    std::apply([&](Cells... cells) { (add(cells), ...); }, row);
    return static_cast<std::uint32_t>(((hash >> 32U) ^ hash) * scatter >> 32U);
}

}  // namespace perdix::runtime::compiled
