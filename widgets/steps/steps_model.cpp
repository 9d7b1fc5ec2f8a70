#include "widgets/steps/steps_model.h"

#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"

namespace perdix {
namespace {

QString nodesOf(const Variant& variant) {
    return countOf(variant.expanded()->nodeCount(), "node");
}

}  // namespace

StepsModel::StepsModel(const Document& document) : document_(document) {
    for (const auto signal : {&Document::wasReset, &Document::stepsChanged, &Document::evaluated}) {
        connect(&document, signal, this, &StepsModel::refresh);
    }
    refresh();
}

void StepsModel::refresh() {
    const SnapshotPtr& snapshot = document_.snapshot();
    const QString nodes = snapshot && !document_.stale() ? nodesOf(snapshot->original) : QString();
    std::vector<ListRow> rows{
        {iconOf(Icon::Program, &Colors::quiet), tr("Original"), nodes, tr("The source as written")}};
    for (std::size_t index = 0; index < document_.steps().size(); ++index) rows.push_back(rowOf(index));
    setRows(std::move(rows));
}

ListRow StepsModel::rowOf(std::size_t index) const {
    const Step& step = document_.steps()[index].step;
    const QString title = QString("%1. %2").arg(index + 1).arg(withoutBackticks(titleOf(step)));
    const QString line = '`' + toQString(toString(step)) + '`';
    const Stage* stage = document_.stage(index);
    if (stage == nullptr) {
        return {iconOf(Icon::Pending, &Colors::quiet), title, {}, tr("%1\nNot yet judged on this source.").arg(line)};
    }
    const auto row = [&](const QIcon& icon, const QString& remark) -> ListRow {
        return {icon, (title + '\n' + withoutBackticks(remark)).trimmed(),
                stage->variant ? nodesOf(*stage->variant) : tr("skipped"), (line + '\n' + remark).trimmed()};
    };
    if (!stage->variant) return row(iconOf(Icon::Fails, &Colors::bad), reasonOf(stage->diagnostics));
    if (stage->refused)
        return row(iconOf(Icon::Warning, &Colors::bad), tr("Unsafe: %1").arg(reasonOf(stage->diagnostics)));
    const QString assumed = noteOnLastStep(*stage->variant);
    return row(assumed.isEmpty() ? iconOf(Icon::Holds, &Colors::good) : iconOf(Icon::Warning, &Colors::notice),
               assumed);
}

}  // namespace perdix
