#include "widgets/steps/steps_model.h"

#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

QString nodesOf(const Variant& variant) {
    return countOf(variant.expanded()->nodeCount(), "node");
}

std::vector<StepsModel::Place> placesOf(const rewrite::StepTree& tree) {
    std::vector<StepsModel::Place> places;
    for (std::vector<StepsModel::Place> waiting(1); !waiting.empty();) {
        const StepsModel::Place& place = places.emplace_back(std::move(waiting.back()));
        waiting.pop_back();
        const std::vector<rewrite::StepId> children = tree.childrenOf(place.id);
        for (auto child = children.rbegin(); child != children.rend(); ++child) {
            StepsModel::Place& next =
                waiting.emplace_back(StepsModel::Place{*child, children.size() > 1, place.forkGoesOn});
            if (next.startsBranch) next.forkGoesOn.push_back(child != children.rbegin());
        }
    }
    return places;
}

}  // namespace

StepsModel::StepsModel(const Document& document) : document_(document) {
    for (const auto signal :
         {&Document::wasReset, &Document::stepsChanged, &Document::evaluated, &Document::branchesJudged}) {
        connect(&document, signal, this, &StepsModel::refresh);
    }
    refresh();
}

QModelIndex StepsModel::indexOf(rewrite::StepId id) const {
    return index(static_cast<int>(std::ranges::find(places_, id, &Place::id) - places_.begin()), 0);
}

void StepsModel::refresh() {
    const rewrite::StepTree& tree = document_.tree();
    places_ = placesOf(tree);
    std::vector<ListRow> rows;
    for (const Place& place : places_) {
        ListRow& row = rows.emplace_back(rowOf(place.id));
        if (place.id != rewrite::StepTree::root && place.id == tree.baseline) {
            row.note.prepend(row.note.isEmpty() ? tr("baseline") : tr("baseline, "));
            row.toolTip += tr("\nRun and Changes compare other variants with this one.");
        }
    }
    setRows(std::move(rows));
}

ListRow StepsModel::rowOf(rewrite::StepId id) const {
    if (id == rewrite::StepTree::root) {
        const SnapshotPtr& snapshot = document_.snapshot();
        const QString nodes = snapshot && !document_.stale() ? nodesOf(snapshot->original) : QString();
        return {iconOf(Icon::Program, &Colors::quiet), tr("Original"), nodes, tr("The source as written")};
    }
    const rewrite::StepTree::Place& place = document_.tree()[id];
    const rewrite::Stage* stage = document_.stageAt(id);
    QString title = QString("%1. %2")
                        .arg(document_.tree().pathTo(id).size())
                        .arg(titleOf(place.chosen.step, stage != nullptr ? stage->variant : std::nullopt));
    if (!place.name.empty()) title += tr("\n“%1”").arg(toQString(place.name));
    const QString line = '`' + toQString(toString(place.chosen.step)) + '`';
    if (stage == nullptr) {
        return {iconOf(Icon::Pending, &Colors::quiet), title, {}, tr("%1\nNot yet judged on this source.").arg(line)};
    }
    const auto row = [&](const QIcon& icon, const QString& remark) -> ListRow {
        return {icon, (title + '\n' + remark).trimmed(), stage->variant ? nodesOf(*stage->variant) : tr("skipped"),
                (line + '\n' + remark).trimmed()};
    };
    if (!stage->variant) return row(iconOf(Icon::Fails, &Colors::bad), reasonOf(stage->diagnostics));
    if (stage->refused)
        return row(iconOf(Icon::Warning, &Colors::bad), tr("Unsafe: %1").arg(reasonOf(stage->diagnostics)));
    const Variant& variant = *stage->variant;
    const QString note = noteOnLastStep(variant);
    if (note.isEmpty()) return row(iconOf(Icon::Holds, &Colors::good), note);
    ListRow cautious = row(iconOf(Icon::Warning, &Colors::notice), note);
    // The same caution on every row would drown the steps.
    const std::size_t count = variant.steps().size();
    if (count > 1 && variant.assumptions().back().empty() && noteOnStep(variant, count - 2) == note)
        cautious.text = title;
    return cautious;
}

}  // namespace perdix::widgets
