#include "core/verify/shortfall.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/language/diagnostic.h"

namespace perdix::verification {
namespace {

using OutputColumn = std::pair<std::string, std::size_t>;
using ColumnValues = std::map<OutputColumn, std::set<Value>>;

ColumnValues valuesIn(const std::set<Fact>& facts, const std::set<Fact>& leftOut = {}) {
    ColumnValues values;
    for (const Fact& fact : facts) {
        for (std::size_t column = 0; column < fact.values.size() && !leftOut.contains(fact); ++column)
            values[{fact.relation, column}].insert(fact.values[column]);
    }
    return values;
}

std::map<std::string, std::size_t> countsOf(const std::set<Fact>& outputs) {
    std::map<std::string, std::size_t> counts;
    for (const Fact& fact : outputs) ++counts[fact.relation];
    return counts;
}

}  // namespace

bool Shortfall::isMadeUpBy(const std::set<Fact>& outputs) const {
    const auto counts = [this](const Fact& fact) {
        return fact.relation == relation &&
               (!only || (only->first < fact.values.size() && fact.values[only->first] == only->second));
    };
    return std::cmp_greater(std::ranges::count_if(outputs, counts), given);
}

std::string Shortfall::describe() const {
    if (only) {
        return fmt::format("the client never receives `{}` with `{}` as attribute {}, which the original gives",
                           relation, toString(only->second), only->first + 1);
    }
    return given == 0 ? fmt::format("the client never receives `{}`, which the original gives", relation)
                      : fmt::format("the client receives only {} of `{}`, where the original gives more",
                                    counted(given, "fact"), relation);
}

std::vector<Shortfall> shortCounts(const std::set<Fact>& expected, const std::set<Fact>& given) {
    std::map<std::string, std::size_t> counts = countsOf(given);
    std::vector<Shortfall> found;
    for (const auto& [relation, count] : countsOf(expected)) {
        if (counts[relation] < count) found.push_back({relation, counts[relation]});
    }
    return found;
}

std::vector<Shortfall> missingValues(const OutputGrowth& expected, const OutputGrowth& given) {
    ColumnValues expectedEarly = valuesIn(expected.early);
    ColumnValues givenEarly = valuesIn(given.early);
    ColumnValues givenLate = valuesIn(given.late);
    std::vector<Shortfall> found;
    for (const auto& [column, values] : valuesIn(expected.late, expected.early)) {
        if (givenEarly[column] != givenLate[column]) continue;
        for (const Value& value : values) {
            if (expectedEarly[column].contains(value) && !givenLate[column].contains(value))
                found.push_back({column.first, 0, std::pair(column.second, value)});
        }
    }
    return found;
}

}  // namespace perdix::verification
