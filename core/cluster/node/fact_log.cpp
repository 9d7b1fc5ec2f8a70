#include "core/cluster/node/fact_log.h"

#include <fcntl.h>

#include <algorithm>

#include "core/engine/encoding.h"

namespace perdix {

bool hasLog(const Component& component) {
    return std::ranges::count(component.declarations, DeclarationKind::Log, &Declaration::kind) > 0;
}

FactLog::FactLog(const Executable& executable, std::filesystem::path path)
    : executable_(executable),
      path_(std::move(path)),
      file_(open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0666)) {
    if (!file_.isOpen()) throwSystemError("cannot create its log " + path_.string());
}

void FactLog::add(RelationId relation, Row row, const Heap& heap) {
    const Relation& logged = executable_.program().relations[relation];
    pending_ += logged.name;
    pending_ += '(';
    for (std::size_t column = 0; column < row.size(); ++column) {
        if (column > 0) pending_ += ", ";
        pending_ += toString(toValue(row[column], logged.attributes[column].type.kind, executable_.deployment(), heap));
    }
    pending_ += ")\n";
}

void FactLog::commit() {
    if (pending_.empty()) return;
    if (!file_.writeAll(pending_) || fdatasync(file_.number()) != 0) {
        throwSystemError("cannot write its log " + path_.string());
    }
    pending_.clear();
}

}  // namespace perdix
