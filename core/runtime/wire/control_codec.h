// Writes and reads any message that has a `kind` and lists its `fields`.
#pragma once

#include <string>
#include <tuple>

#include "core/runtime/net/contact.h"
#include "core/runtime/profile_fields.h"
#include "core/runtime/wire/frame.h"

namespace perdix::runtime::control {

template <class Field>
void writeField(ByteQueue& out, const Field& field) {
    if constexpr (std::is_same_v<Field, bool>) {
        out.put(static_cast<std::uint8_t>(field));
    } else if constexpr (PlainNumber<Field>) {
        out.put(field);
    } else if constexpr (std::is_enum_v<Field>) {
        out.put(static_cast<std::underlying_type_t<Field>>(field));
    } else if constexpr (std::is_same_v<Field, Contact>) {
        writeField(out, field.host);
        writeField(out, field.port);
    } else if constexpr (std::is_same_v<Field, std::string>) {
        out.putString(field);
    } else if constexpr (std::is_same_v<Field, Seconds>) {
        out.put(field.count());
    } else if constexpr (HasNamedFields<Field>) {
        forEachField(field, [&](const char* /*name*/, const auto& part) { writeField(out, part); });
    } else {
        out.put(static_cast<std::uint32_t>(field.size()));
        for (const auto& item : field) writeField(out, item);
    }
}

template <class Field>
void readField(ByteReader& reader, Field& field) {
    if constexpr (std::is_same_v<Field, bool>) {
        field = reader.get<std::uint8_t>() != 0;
    } else if constexpr (PlainNumber<Field>) {
        field = reader.get<Field>();
    } else if constexpr (std::is_enum_v<Field>) {
        field = Field{reader.get<std::underlying_type_t<Field>>()};
    } else if constexpr (std::is_same_v<Field, Contact>) {
        readField(reader, field.host);
        readField(reader, field.port);
    } else if constexpr (std::is_same_v<Field, std::string>) {
        field = reader.getString();
    } else if constexpr (std::is_same_v<Field, Seconds>) {
        field = Seconds(reader.get<double>());
    } else if constexpr (HasNamedFields<Field>) {
        forEachField(field, [&](const char* /*name*/, auto& part) { readField(reader, part); });
    } else {
        for (auto left = reader.get<std::uint32_t>(); left > 0; --left) readField(reader, field.emplace_back());
    }
}

template <class Message>
void write(ByteQueue& out, const Message& message) {
    appendFrame(out, Message::kind, {}, [&] {
        std::apply([&](const auto&... field) { (writeField(out, field), ...); }, Message::fields(message));
    });
}

/// Throws WireError unless the frame is exactly one such message.
template <class Message>
Message read(const Frame& frame) {
    if (frame.kind != Message::kind) throw WireError("a frame came out of turn");
    Message message;
    ByteReader reader(frame.payload);
    std::apply([&](auto&... field) { (readField(reader, field), ...); }, Message::fields(message));
    reader.expectEnd();
    return message;
}

}  // namespace perdix::runtime::control
