#include "widgets/problems/problems_pane.h"

#include "widgets/common/parts.h"
#include "widgets/common/sentence_delegate.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/problems/problems_model.h"

namespace perdix::widgets {

ProblemsPane::ProblemsPane(Document& document) {
    auto* model = new ProblemsModel(document);
    auto* list = new ListView(model, tr("Problems"), tr("No problems."));
    new SentenceDelegate(list);
    stack(this, {list});
    const auto choose = [this, model, &document](const QModelIndex& row) {
        const editing::Fix* fix = model->fix(row.row());
        if (fix == nullptr) return emit placeChosen(model->problem(row.row()).range);
        // While the document is busy, the fix is for an earlier text.
        if (!document.busy()) document.replaceText(toQString(editing::fixedText(*fix)), tr("a fix"));
    };
    connect(list, &ListView::clicked, this, choose);
    connect(list, &ListView::activated, this, choose);
    connect(model, &ProblemsModel::modelReset, this, [this, model] { emit countChanged(model->problemCount()); });
}

}  // namespace perdix::widgets
