#include "widgets/steps/steps_pane.h"

#include <QAction>
#include <QFileInfo>
#include <QMenu>
#include <QPushButton>
#include <QScopedValueRollback>
#include <QToolButton>

#include "widgets/common/parts.h"
#include "widgets/document/document.h"
#include "widgets/document/document_files.h"
#include "widgets/steps/steps_model.h"
#include "widgets/theme/icons.h"

namespace perdix {

StepsPane::StepsPane(Document& document, const DocumentFiles& files)
    : document_(document),
      files_(files),
      list_(new ListView(new StepsModel(document), tr("Steps"), {})),
      companion_(new QPushButton),
      otherRecipes_(new QPushButton(tr("Others"))),
      remove_(list_->addAction(iconOf(Icon::Remove), tr("Remove this step"), QKeySequence::Delete)),
      force_(list_->addAction(tr("Apply anyway"))) {
    remove_->setShortcutContext(Qt::WidgetShortcut);
    list_->setContextMenuPolicy(Qt::ActionsContextMenu);
    companion_->setToolTip(tr("Applies the steps of the recipe that lies beside this program"));
    companion_->setMinimumWidth(1);
    otherRecipes_->setAccessibleName(tr("Other recipes"));
    otherRecipes_->setProperty("role", "menu");
    otherRecipes_->setMenu(new QMenu(this));
    force_->setToolTip(tr("Applies this step though it is refused. The result is marked unsafe."));
    QPushButton* force = makeButton(force_);
    force->setProperty("role", "danger");
    connect(force_, &QAction::enabledChanged, force, &QWidget::setVisible);
    stack(this,
          {makePaneHeader(tr("Steps"), {nullptr, companion_, otherRecipes_, force, makeToolButton(remove_)}), list_});

    connect(companion_, &QPushButton::clicked, this, [this] { emit recipeChosen(files_.companionRecipes().first()); });
    connect(remove_, &QAction::triggered, this, [this] { document_.removeStep(list_->currentIndex().row() - 1); });
    connect(force_, &QAction::triggered, this, [this] { document_.forceStep(list_->currentIndex().row() - 1); });
    connect(list_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& row) {
        refreshActions();
        if (!marking_ && row.isValid()) document_.previewStage(row.row());
    });
    connect(list_->model(), &QAbstractItemModel::modelReset, this, &StepsPane::markShownStage);
    connect(&document, &Document::previewChanged, this, &StepsPane::markShownStage);
    connect(&files, &DocumentFiles::changed, this, &StepsPane::offerRecipe);
    markShownStage();
    offerRecipe();
}

int StepsPane::heightForAllSteps() const {
    return list_->y() + list_->sizeHintForRow(0) * static_cast<int>(document_.steps().size() + 1) + 2;
}

void StepsPane::markShownStage() {
    const QScopedValueRollback guard(marking_, true);
    const std::size_t shown = document_.preview() ? document_.preview()->stepsTaken : document_.steps().size();
    list_->setCurrentIndex(list_->model()->index(static_cast<int>(shown), 0));
}

void StepsPane::refreshActions() {
    const int row = list_->currentIndex().row();
    const Stage* stage = row > 0 ? document_.stage(row - 1) : nullptr;
    remove_->setEnabled(row > 0);
    force_->setEnabled(stage != nullptr && stage->refused && stage->chosen.force == Force::No);
}

void StepsPane::offerRecipe() {
    const QStringList& paths = files_.companionRecipes();
    const auto offerOf = [](const QString& path) {
        return tr("Apply %1").arg(QFileInfo(path).fileName().replace('&', "&&"));
    };
    companion_->setText(offerOf(paths.value(0)));
    companion_->setVisible(!paths.isEmpty() && document_.steps().empty());
    otherRecipes_->setVisible(paths.size() > 1 && document_.steps().empty());
    // One of the entries may be what brought us here.
    for (QAction* entry : otherRecipes_->menu()->actions()) {
        otherRecipes_->menu()->removeAction(entry);
        entry->deleteLater();
    }
    for (const QString& path : paths.mid(1)) {
        otherRecipes_->menu()->addAction(offerOf(path), this, [this, path] { emit recipeChosen(path); });
    }
}

}  // namespace perdix
