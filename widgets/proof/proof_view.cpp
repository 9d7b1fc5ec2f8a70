#include "widgets/proof/proof_view.h"

#include <QHeaderView>
#include <QLabel>

#include "core/language/printer.h"
#include "core/teaching/fact_tree.h"
#include "widgets/common/list_view.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

constexpr int indentation = 12;

}  // namespace

ProofView::ProofView(const QString& name)
    : model_(new ProofModel),
      title_(makeLabel(TextRole::Heading)),
      tree_(new ListView(model_, name, {})),
      details_(makeLabel(TextRole::Body)) {
    tree_->setProperty("role", "tree");
    tree_->setRootIsDecorated(true);
    tree_->setIndentation(indentation);
    tree_->setUniformRowHeights(true);
    tree_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    tree_->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
    title_->setContentsMargins(10, 3, 10, 3);
    details_->setContentsMargins(10, 3, 10, 3);
    details_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    stack(this, {title_, tree_, details_});

    connect(tree_, &QTreeView::expanded, model_, &ProofModel::unfold);
    connect(model_, &ProofModel::rowsInserted, this, &ProofView::pathChanged);
    connect(tree_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& row) {
        showDetails();
        emit pathChanged();
        if (row.isValid()) emit picked(model_->branchAt(row).node);
    });
}

void ProofView::present(const Explanation& explanation, const Hues& hues) {
    program_ = explanation.program;
    setMarkup(title_, explanation.title);
    tree_->setPlaceholder(explanation.problem);
    model_->setTrees(explanation.trees, explanation.trace, hues);
    openBelow({});
    showDetails();
}

std::set<RuleRef> ProofView::path() const {
    return model_->rulesUnder(tree_->currentIndex());
}

void ProofView::openBelow(const QModelIndex& index) {
    for (int row = 0; row < model_->rowCount(index); ++row) {
        const QModelIndex child = model_->index(row, 0, index);
        if (!model_->branchAt(child).open) continue;
        tree_->expand(child);
        openBelow(child);
    }
}

void ProofView::showDetails() {
    const QModelIndex row = tree_->currentIndex().isValid() ? tree_->currentIndex() : model_->index(0, 0);
    const simulate::ProofNode& node = model_->branchAt(row).node;
    QStringList parts;
    if (node.rule && node.kind != simulate::ProofKind::Rule)
        parts << codeMarkup(toQString(toString(program_->rule(*node.rule))));
    if (!node.bindings.empty())
        parts << tr("with %1").arg(codeMarkup(toQString(teaching::withShortValues(simulate::toString(node.bindings)))));
    details_->setText(parts.join(' '));
    details_->setVisible(!parts.isEmpty());
}

}  // namespace perdix::widgets
