#include "widgets/problems/problems_pane.h"

#include "widgets/common/parts.h"
#include "widgets/common/sentence_delegate.h"
#include "widgets/problems/problems_model.h"

namespace perdix::widgets {

ProblemsPane::ProblemsPane(const Document& document) {
    auto* model = new ProblemsModel(document);
    auto* list = new ListView(model, tr("Problems"), tr("No problems."));
    new SentenceDelegate(list);
    stack(this, {list});
    const auto choose = [this, model](const QModelIndex& row) { emit placeChosen(model->problem(row.row()).range); };
    connect(list, &ListView::clicked, this, choose);
    connect(list, &ListView::activated, this, choose);
    connect(model, &ProblemsModel::modelReset, this, [this, model] { emit countChanged(model->problemCount()); });
}

}  // namespace perdix::widgets
