#include "core/runtime/gateway/lines.h"

#include <algorithm>

#include "core/language/addresses.h"
#include "core/runtime/gateway/line_forms.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime {
namespace {

/// By the table of well-formed byte sequences in the Unicode standard, section 3.9.
bool isUtf8(std::string_view text) {
    for (std::size_t at = 0; at < text.size();) {
        const auto first = static_cast<unsigned char>(text[at++]);
        if (first < 0x80) continue;
        const std::size_t more = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
        if (first < 0xC2 || first > 0xF4 || text.size() - at < more) return false;
        const auto second = static_cast<unsigned char>(text[at]);
        const int lowest = first == 0xE0 ? 0xA0 : first == 0xF0 ? 0x90 : 0x80;
        const int highest = first == 0xED ? 0x9F : first == 0xF4 ? 0x8F : 0xBF;
        if (second < lowest || second > highest || !std::ranges::all_of(text.substr(at, more), continuesCharacter))
            return false;
        at += more;
    }
    return true;
}

}  // namespace

std::optional<LineForm> formOf(std::string_view line) {
    const std::size_t first = line.find_first_not_of(blanks);
    if (first == std::string_view::npos) return std::nullopt;
    return line[first] == '{' ? LineForm::Json : LineForm::Text;
}

void readRequest(std::string_view line, const ClientInterface& interface, const Address& sender, Request& request) {
    if (!isUtf8(line)) throw BadLine("the line is not UTF-8");
    const ReadInput read =
        (formOf(line) == LineForm::Json ? readJson : readText)(line, interface, sender, request.nodes);
    request.channel = read.input->channel;
    request.row.clear();
    for (std::size_t column = 0; const Value& value : read.values) {
        language::forEachAddress(
            value, [&](const Address& address) { interface.checkAddress(address, sender, *read.input, column); });
        appendValue(request.row, value, interface.deployment());
        ++column;
    }
}

void writeOutput(const Fact& fact, LineForm form, std::string& out) {
    if (form == LineForm::Json) {
        writeJson(fact, out);
    } else {
        out.append(fact.relation) += '(';
        for (const Value& value : fact.values) out.append(&value == fact.values.data() ? "" : ", ") += toString(value);
        out += ')';
    }
    out += '\n';
}

void writeError(std::string_view cause, LineForm form, std::string& out) {
    if (form == LineForm::Json) {
        writeJsonError(cause, out);
    } else {
        out.append("error: ") += cause;
    }
    out += '\n';
}

}  // namespace perdix::runtime
