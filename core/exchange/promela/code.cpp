#include "core/exchange/promela/code.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace perdix::exchange::promela {
namespace {

/// SPIN has buffers of fixed sizes for these. It takes 2,048 statements in a `d_step`, and an `if` counts as several.
constexpr std::size_t longestName = 80;
constexpr std::size_t longestPrint = 200;
constexpr std::size_t mostSteps = 250;

bool isLetterOrDigit(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || (byte >= '0' && byte <= '9');
}

/// `leader[0] votes(-1, "a")` gives `leader_0_votes_minus1_a`. It never has two underscores in a row.
std::string identifierOf(std::string_view label) {
    std::string name;
    for (const char byte : label) {
        if (name.size() >= longestName) break;
        if (isLetterOrDigit(byte)) {
            name += byte;
            continue;
        }
        if (!name.empty() && name.back() != '_') name += '_';
        if (byte == '-') name += "minus";
    }
    if (name.ends_with('_')) name.pop_back();
    return name;
}

}  // namespace

const std::string& Variables::of(FlagId flag) {
    switch (flags_[flag].kind) {
    case FlagKind::Holds: return of("is", flag, Storage::ScratchBit);
    case FlagKind::Next: return of("next", flag, Storage::ScratchBit);
    case FlagKind::Helper: return of("some", flag, Storage::ScratchBit);
    case FlagKind::Sends: return of("does", flag, Storage::ScratchBit);
    case FlagKind::Alarm: return of("", flag, Storage::ScratchBit);
    case FlagKind::Present: return of("has", flag, Storage::Bit);
    case FlagKind::Happened: break;
    }
    return of("", flag, Storage::Bit);
}

const std::string& Variables::of(std::string_view prefix, FlagId flag, Storage storage, int initial) {
    return named(prefix, flag.index, flags_[flag].label, storage, initial);
}

const std::string& Variables::named(std::string_view prefix, std::size_t number, std::string_view label,
                                    Storage storage, int initial) {
    const auto [entry, isNew] = declared_.try_emplace({std::string(prefix), number});
    if (isNew) {
        const std::string name = identifierOf(fmt::format("{} {}", prefix, label));
        const int use = ++uses_[name];
        entry->second = {use == 1 ? name : fmt::format("{}__{}", name, use), storage, initial};
    }
    return entry->second.name;
}

std::string Variables::declarations() const {
    std::string state = "/* The state. */\n";
    std::string scratch = "/* What a tick works out. It is no part of the state. */\n";
    for (const auto& [key, variable] : declared_) {
        const auto& [name, storage, initial] = variable;
        switch (storage) {
        case Storage::ScratchBit: scratch += fmt::format("hidden byte {};\n", name); break;
        case Storage::ScratchNumber: scratch += fmt::format("hidden int {};\n", name); break;
        case Storage::Bit: state += fmt::format("bit {};\n", name); break;
        case Storage::Copies: state += fmt::format("unsigned {} : 4 = {};\n", name, initial); break;
        case Storage::Number: state += fmt::format("int {} = {};\n", name, initial); break;
        }
    }
    return state + '\n' + scratch;
}

std::size_t Variables::stateBytes() const {
    std::size_t bits = 0;
    for (const auto& [key, variable] : declared_) {
        if (variable.storage == Storage::Bit) bits += 1;
        if (variable.storage == Storage::Copies) bits += 4;
        if (variable.storage == Storage::Number) bits += 32;
    }
    // Twice as much leaves room for the C compiler's padding.
    return bits / 4;
}

void Code::write(std::string_view lines) {
    const std::string margin(2 * depth_, ' ');
    if (!comment_.empty()) text_ += fmt::format("{}/* {} */\n", margin, std::exchange(comment_, {}));
    text_ += margin;
    for (const char byte : lines) text_ += byte == '\n' ? "\n    " + margin : std::string(1, byte);
    text_ += '\n';
}

void Code::endSteps() {
    if (std::exchange(steps_, 0) == 0) return;
    text_ += std::string(2 * --depth_, ' ') + "};\n";
}

void Code::comment(std::string_view text) {
    if (!comment_.empty()) text_ += fmt::format("{}/* {} */\n", std::string(2 * depth_, ' '), comment_);
    comment_ = commentText(text);
}

void Code::step(const std::string& statement) {
    if (steps_ == mostSteps) endSteps();
    if (steps_++ == 0) text_ += std::string(2 * depth_++, ' ') + "d_step {\n";
    write(statement + ';');
}

void Code::control(const std::string& line) {
    endSteps();
    write(line);
}

void Code::open(const std::string& line) {
    control(line);
    ++depth_;
}

void Code::close(const std::string& line) {
    endSteps();
    --depth_;
    if (!line.empty()) write(line);
}

std::string commentText(std::string_view text) {
    std::string safe;
    for (const char byte : text) {
        const bool isMarker = (byte == '/' && safe.ends_with('*')) || (byte == '*' && safe.ends_with('/'));
        if (isMarker) safe += ' ';
        safe += static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
    }
    return safe;
}

std::string printing(std::string_view text) {
    std::string safe(text.substr(0, longestPrint));
    std::ranges::replace(safe, '"', '\'');
    const auto isSpecial = [](char byte) { return byte < ' ' || byte > '~' || byte == '\\' || byte == '%'; };
    std::ranges::replace_if(safe, isSpecial, '.');
    // The text may end up inside a comment of the verifier's source.
    return fmt::format(R"(printf("{}\n"))", commentText(safe));
}

}  // namespace perdix::exchange::promela
