#include "tests/random/rule_body.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <utility>

namespace perdix::test {
namespace {

bool isNumber(char column) {
    return column == 'k' || column == 'v' || column == 'n';
}

}  // namespace

Temper randomTemper(Dice& dice) {
    static constexpr std::array<std::array<const char*, 2>, 8> functions{{
        {"b = k % 2", "b = (k + 1) % 2"},
        {"b = k / 2", "b = k % 2"},
        {"hash(k, b)", "hash(k % 2, b)"},
        {"home(k, b)", "haunt(k, b)"},
        {"home(k, b)", "b = k % 2"},
        {"b = (k % 2, 0)", "b = (0, k % 2)"},
        {"b = min(k, 1)", "b = max(k, 1)"},
        {"b = union({k % 2}, {0})", "b = union({k % 2}, {1})"},
    }};
    const auto [function, other] = dice.pick(functions);
    Temper temper{.noise = dice.oneOf({0, 4, 4, 10, 20}),
                  .unkeyed = dice.oneOf({0, 0, 40}),
                  .buckets = dice.oneOf({0, 0, 50}),
                  .standing = dice.oneOf({0, 0, 20}),
                  .nonmonotone = dice.oneOf({0, 30, 50}),
                  .seals = dice.oneOf({30, 30, 90}),
                  .mixed = dice.oneOf({8, 8, 60}),
                  .logs = dice.oneOf({0, 0, 40}),
                  .watched = dice.oneOf({0, 0, 70}),
                  .divisions = dice.oneOf({0, 0, 0, 50}),
                  .timers = dice.oneOf({0, 5, 5, 70}),
                  .bucketFunction = function,
                  .otherBucketFunction = other};
    // Three kinds seldom hold unless a whole program leans their way: `monotonic`, `dependencies` and `partial`.
    switch (dice.below(4)) {
    case 0:
        temper.standing = 90;
        temper.nonmonotone = dice.oneOf({0, 0, 10});
        break;
    case 1:
        temper.buckets = 100;
        temper.unkeyed = 0;
        temper.noise /= 2;
        break;
    case 2:
        temper.unkeyed = 80;
        temper.standing = 0;
        temper.noise /= 2;
        break;
    default: break;
    }
    return temper;
}

std::string atomOf(const std::string& name, const Columns& columns) {
    return fmt::format("{}({})", name, fmt::join(columns, ", "));
}

void RuleBody::add(std::string literal, const Columns& bound) {
    literals_.push_back(std::move(literal));
    for (const char column : bound) {
        if (column != '_' && !binds(column)) bound_ += column;
    }
}

void RuleBody::linkBucket() {
    if (!std::exchange(linked_, true)) add(noisy() ? temper_.otherBucketFunction : temper_.bucketFunction, "b");
}

bool RuleBody::provide(char column) {
    if (column == 'b' && !binds('b') && binds('k')) linkBucket();
    if (column == 'a' && !binds('a')) add("self(a)", "a");
    return binds(column);
}

void RuleBody::join(Shape& shape) {
    Columns columns = shape.columns;
    if (has(columns, 'b')) provide('b');
    for (char& column : columns) {
        // Values mostly differ, so a join on them would seldom match.
        const bool spare = column != 'k' && column != 'b' && binds(column) && dice_.percent(60);
        if (spare || noisy()) column = isNumber(column) && dice_.percent(40) ? dice_.oneOf({'k', 'v'}) : '_';
    }
    const bool hadBucket = binds('b');
    const bool hadKey = binds('k');
    add(atomOf(shape.name, columns), columns);
    if (hadBucket && !hadKey && binds('k')) linkBucket();
    shape.read = true;
    event_ = event_ || shape.event;
    repeats_ = repeats_ || shape.repeats;
}

void RuleBody::negate(Shape& shape) {
    Columns columns = shape.columns;
    for (char& column : columns) {
        const bool wanted = column == 'k' || column == 'b' ? !noisy() : dice_.percent(30);
        if (!wanted || !provide(column)) column = '_';
    }
    add("!" + atomOf(shape.name, columns));
    shape.read = true;
}

void RuleBody::addSideCondition() {
    if (!binds('k')) return add("pupil(k)", "k");
    if (dice_.percent(temper_.divisions)) {
        if (dice_.percent(70)) add("k != 0");
        return binds('v') ? add("v != 3 / k") : add("v = 3 / k", "v");
    }
    if (!binds('v')) return add(dice_.oneOf({"seat(v)", "seat(v)", "v = k + 1", "haunt(k, v)"}), "v");
    add(dice_.oneOf({"k != v", "v > 1", "v < 2", "k <= v", "k % 2 == 0", "!seat(v)", "pupil(k)", "max(k, v) > 1",
                     "size({k, v}) == 2"}));
}

Columns RuleBody::chooseColumns() {
    Columns chosen;
    for (const char column : Columns("bkvna")) {
        const bool isKey = column == 'k' || (column == 'b' && !binds('k'));
        if (binds(column) && (isKey ? !noisy() : dice_.percent(column == 'b' ? 30 : 70))) chosen += column;
    }
    return chosen;
}

std::optional<std::vector<std::string>> RuleBody::termsFor(const Columns& columns) {
    std::vector<std::string> terms;
    for (const char column : columns) {
        if (!provide(column)) {
            if (!isNumber(column)) return std::nullopt;
            terms.push_back(std::to_string(dice_.between(0, 2)));
        } else if (isNumber(column) && noisy()) {
            const char source = binds('k') && binds('v') ? dice_.oneOf({'k', 'v'}) : column;
            terms.push_back(fmt::format("{}{}", source, dice_.oneOf({"", " % 2", " / 2"})));
        } else {
            terms.emplace_back(1, column);
        }
    }
    return terms;
}

}  // namespace perdix::test
