// Finds the attributes of inputs that say who the sender is. A client that named a node there would pose as that node.
//
//   .input move(client, to)                   `client` is one, since an output goes there
//   moved@client(to) :~ move(client, to)      `to` is none, so a client may put `bank[1]` there
//
// A `.send` or `.workload` line that has an address in an attribute settles the question for it. Otherwise the
// attribute is one if an output may be sent to its value, or if nodes send the relation too.
#pragma once

#include <set>
#include <utility>

#include "core/language/checked_program.h"

namespace perdix::runtime {

class SenderColumns {
public:
    explicit SenderColumns(const CheckedProgram& program);

    bool contains(RelationId relation, std::size_t column) const { return columns_.contains({relation, column}); }

private:
    void followOutputsBack(const CheckedProgram& program);
    void addWhatNodesSend(const CheckedProgram& program);
    void heedClientLines(const CheckedProgram& program);

    std::set<std::pair<RelationId, std::size_t>> columns_;
};

}  // namespace perdix::runtime
