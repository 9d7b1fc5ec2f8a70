#include <fmt/format.h>

#include <limits>
#include <nlohmann/json.hpp>

#include "core/language/overloaded.h"
#include "core/runtime/gateway/line_forms.h"

namespace perdix::runtime {
namespace {

using Json = nlohmann::json;

std::optional<Value> valueOf(const Json& json, const Type& type, const Address& sender);

std::optional<Value> compoundOf(const Json& json, const Type& type, const Address& sender) {
    const bool isSet = type.kind == TypeKind::Set;
    if (!json.is_array() || (!isSet && json.size() != type.parts.size())) return std::nullopt;
    std::vector<Value> items;
    for (const Json& part : json) {
        std::optional<Value> item = valueOf(part, type.parts[isSet ? 0 : items.size()], sender);
        if (!item) return std::nullopt;
        items.push_back(std::move(*item));
    }
    return isSet ? makeSet(std::move(items)) : Value{Tuple{std::move(items)}};
}

std::optional<Value> valueOf(const Json& json, const Type& type, const Address& sender) {
    if (type.kind == TypeKind::Tuple || type.kind == TypeKind::Set) return compoundOf(json, type, sender);
    if (type.kind == TypeKind::Integer) {
        constexpr std::uint64_t greatest = std::numeric_limits<std::int64_t>::max();
        const bool fits = json.is_number_unsigned() ? json.get<std::uint64_t>() <= greatest : json.is_number_integer();
        return fits ? std::optional(Value{json.get<std::int64_t>()}) : std::nullopt;
    }
    if (!json.is_string()) return std::nullopt;
    if (type.kind == TypeKind::String) return Value{json.get<std::string>()};
    const std::optional<Address> address = addressIn(json.get_ref<const std::string&>(), sender);
    return address ? std::optional(Value{*address}) : std::nullopt;
}

const std::string& stringAt(const Json& object, const char* key, std::string_view example) {
    const auto found = object.find(key);
    if (found == object.end() || !found->is_string())
        throw BadLine(fmt::format("the object needs the string `{}`, such as `{}`", key, example));
    return found->get_ref<const std::string&>();
}

Json parsed(std::string_view line) {
    // The library would take a zero for the end of the text.
    if (line.find('\0') != std::string_view::npos) throw BadLine("the line is not JSON: it has a zero byte");
    try {
        return Json::parse(line);
    } catch (const Json::parse_error& error) {
        throw BadLine(fmt::format("the line is not JSON, at byte {}", error.byte));
    } catch (const Json::out_of_range&) {
        throw BadLine("the line has a number that is too large");
    }
}

void writeString(std::string_view text, std::string& out) {
    out += Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

void writeArray(const std::vector<Value>& items, std::string& out) {
    out += '[';
    for (const Value& item : items) {
        if (&item != items.data()) out += ", ";
        std::visit(language::Overloaded{[&](std::int64_t number) { out += std::to_string(number); },
                                        [&](const std::string& text) { writeString(text, out); },
                                        [&](const Address& address) { writeString(toString(address), out); },
                                        [&](const auto& compound) { writeArray(compound.items, out); }},
                   item.data);
    }
    out += ']';
}

}  // namespace

ReadInput readJson(std::string_view line, const ClientInterface& interface, const Address& sender,
                   std::vector<NodeId>& nodes) {
    const Json object = parsed(line);
    const std::string& to = stringAt(object, "to", "store[0]");
    const std::optional<Target> target = targetIn(to);
    if (!target) throw BadLine("`to` must be a node, such as `store[0]`, or a component, but is " + excerptOf(to));
    interface.findNodes(*target, nodes);
    ReadInput read{&interface.input(target->component, stringAt(object, "relation", "put")), {}};
    const std::vector<Attribute>& attributes = read.input->relation->attributes;
    const auto values = object.find("values");
    if (values == object.end() || !values->is_array() || values->size() != attributes.size()) {
        throw BadLine(fmt::format("`values` must be an array of {}; the input is {}",
                                  counted(attributes.size(), "value"), read.input->signature()));
    }
    for (const Attribute& attribute : attributes) {
        std::optional<Value> value = valueOf((*values)[read.values.size()], attribute.type, sender);
        if (!value && attribute.type.kind == TypeKind::Integer &&
            (*values)[read.values.size()] == std::string(ownAddress))
            throw notAnAddress(attribute, *read.input);
        if (!value) {
            throw BadLine(fmt::format(
                "`{}` must be {}{}; the input is {}", attribute.name, describe(attribute.type),
                livesInHeap(attribute.type.kind) && attribute.type.kind != TypeKind::String ? ", as an array" : "",
                read.input->signature()));
        }
        read.values.push_back(std::move(*value));
    }
    return read;
}

void writeJson(const Fact& fact, std::string& out) {
    out.append(R"({"relation": ")").append(fact.relation) += R"(", "values": )";
    writeArray(fact.values, out);
    out += '}';
}

void writeJsonError(std::string_view cause, std::string& out) {
    out += R"({"error": )";
    writeString(cause, out);
    out += '}';
}

}  // namespace perdix::runtime
