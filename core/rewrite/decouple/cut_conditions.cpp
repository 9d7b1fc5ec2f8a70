#include "core/rewrite/decouple/cut_conditions.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/placement.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {

Objections alsoUsedByStaying(const Cut& cut, std::vector<RuleRef> RelationUsage::* users, std::string_view verb) {
    const CheckedProgram& program = cut.program();
    Objections objections;
    for (const RelationId id : cut.needed()) {
        const std::vector<RuleRef> staying = cut.staying(cut.usage(id).*users);
        if (staying.empty()) continue;
        const RuleRef moving = cut.moving(cut.usage(id).readers).front();
        objections.push_back(about(
            id, {fmt::format("{} would move and reads `{}`, but {} {} it and would stay", mention(program, moving),
                             program.relations[id].name, mention(program, staying.front()), verb),
                 {moving, staying.front()},
                 fmt::format("move {} too", mention(program, staying))}));
    }
    return objections;
}

Objections stayingReadsMoved(const Cut& cut) {
    Objections objections;
    for (const RuleRef ref : cut.moving()) {
        const Rule& rule = cut.program().rule(ref);
        if (rule.kind == RuleKind::Message) continue;
        const std::vector<RuleRef> readers = cut.staying(cut.usage(*rule.head.relation()).readers);
        if (readers.empty()) continue;
        const bool feedsBatch = std::ranges::any_of(
            readers, [&](RuleRef reader) { return language::isBatched(cut.program(), cut.program().rule(reader)); });
        objections.push_back(
            about(*rule.head.relation(), {fmt::format("{} would stay, but reads `{}`, which a moving rule derives",
                                                      mention(cut.program(), readers.front()), rule.head.name),
                                          {readers.front(), ref},
                                          feedsBatch ? "apply this step before the one that made those batches"
                                                     : fmt::format("move {} too", mention(cut.program(), readers))}));
    }
    return objections;
}

Objections bundlesSplit(const Cut& cut) {
    const CheckedProgram& program = cut.program();
    Objections objections;
    for (const RelationId id : cut.needed()) {
        const Relation& relation = program.relations[id];
        const RelationId sealed = relation.marks.value_or(id);
        if (!program.relations[sealed].sealing) continue;
        const RelationId marker = program.relations[sealed].sealing->marker;
        if (cut.usage(marker).senders.empty()) continue;
        std::vector<RuleRef> staying;
        for (const RelationId part : {sealed, marker}) {
            for (const RuleRef ref : cut.staying(cut.usage(part).readers)) staying.push_back(ref);
            for (const RuleRef ref : cut.staying(cut.usage(part).derivers)) staying.push_back(ref);
        }
        if (staying.empty()) continue;
        const RuleRef moving = cut.moving(cut.usage(id).readers).front();
        objections.push_back(
            about(sealed, {fmt::format("`{}` and `{}` arrive as one bundle, but {} would move and {} would stay",
                                       program.relations[sealed].name, program.relations[marker].name,
                                       mention(program, moving), mention(program, staying.front())),
                           {moving, staying.front()},
                           fmt::format("move {} too", mention(program, staying))}));
    }
    return objections;
}

}  // namespace perdix::rewrite
