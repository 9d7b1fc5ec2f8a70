#include "widgets/steps/steps_pane.h"

#include <QAction>
#include <QFileInfo>
#include <QMenu>
#include <QPushButton>
#include <QScopedValueRollback>
#include <QToolButton>

#include "core/language/limits.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/document_files.h"
#include "widgets/steps/branch_delegate.h"
#include "widgets/steps/steps_model.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {

StepsPane::StepsPane(Document& document, const DocumentFiles& files)
    : document_(document),
      files_(files),
      model_(new StepsModel(document)),
      list_(new ListView(model_, tr("Steps"), {})),
      companion_(new QPushButton),
      otherRecipes_(new QPushButton(tr("Others"))),
      recipes_(makeStrip({companion_, otherRecipes_})),
      name_(list_->addAction(tr("&Name this variant…"), Qt::Key_F2, this, &StepsPane::askForName)),
      count_(list_->addAction(tr("Change the number of &partitions…"), this, &StepsPane::askForCount)),
      baseline_(list_->addAction(tr("&Compare others with this variant"), this,
                                 [this] { document_.setBaseline(current()); })),
      force_(list_->addAction(tr("Apply anyway"), this, [this] { document_.forceStep(current()); })),
      remove_(list_->addAction(iconOf(Icon::Remove), tr("Remove this step"), QKeySequence::Delete, this,
                               [this] { document_.removeStep(current()); })),
      removeBranch_(list_->addAction(tr("Remove it with all that &follow"), Qt::SHIFT | Qt::Key_Delete, this,
                                     [this] { document_.removeBranch(current()); })) {
    for (QAction* action : list_->actions()) action->setShortcutContext(Qt::WidgetShortcut);
    list_->setContextMenuPolicy(Qt::ActionsContextMenu);
    list_->setItemDelegateForColumn(ListModel::TextColumn, new BranchDelegate(this));
    // In a low pane the list gives way, since it can scroll and the buttons cannot.
    list_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Ignored);
    list_->setMinimumHeight(fontMetrics().height());
    stack(this, {makeHeader(), list_, recipes_});

    connect(companion_, &QPushButton::clicked, this, [this] { emit recipeChosen(files_.companionRecipes().first()); });
    // Going there resets the model, which the view must not see in the middle of its own event.
    connect(list_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& row) {
        if (marking_ || !row.isValid()) return;
        QMetaObject::invokeMethod(
            this, [this, id = model_->placeAt(row).id] { document_.goTo(id); }, Qt::QueuedConnection);
    });
    list_->setMouseTracking(true);
    list_->viewport()->installEventFilter(this);
    connect(list_, &QAbstractItemView::entered, this,
            [this](const QModelIndex& row) { raiseTopic(row, Interest::PointedAt); });
    connect(list_, &QAbstractItemView::pressed, this,
            [this](const QModelIndex& row) { raiseTopic(row, Interest::Chosen); });
    connect(list_, &QAbstractItemView::viewportEntered, this, &StepsPane::topicLeft);
    connect(model_, &QAbstractItemModel::modelReset, this, &StepsPane::markCurrent);
    connect(&files, &DocumentFiles::changed, this, &StepsPane::offerRecipe);
    markCurrent();
    offerRecipe();
}

bool StepsPane::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() == QEvent::Leave) emit topicLeft();
    return false;
}

void StepsPane::raiseTopic(const QModelIndex& row, Interest interest) {
    const rewrite::StepId id = model_->placeAt(row).id;
    // The marks of a step on another branch would have no place in the graph.
    if (std::ranges::count(document_.tree().pathTo(current()), id) == 0) return emit topicLeft();
    emit topicRaised({id}, interest);
}

QWidget* StepsPane::makeHeader() {
    companion_->setToolTip(tr("Applies the steps of the recipe that lies beside this program"));
    otherRecipes_->setAccessibleName(tr("Other recipes"));
    otherRecipes_->setProperty("role", "menu");
    otherRecipes_->setMenu(new QMenu(this));
    force_->setToolTip(tr("Applies this step though it is refused. The result is marked unsafe."));
    QPushButton* force = makeButton(force_);
    force->setProperty("role", "danger");
    connect(force_, &QAction::enabledChanged, force, &QWidget::setVisible);

    auto* variant = new QPushButton(tr("Variant"));
    variant->setProperty("role", "menu");
    variant->setMenu(new QMenu(this));
    variant->menu()->addActions({name_, count_, baseline_, removeBranch_});
    // A narrow pane has room for one of the two buttons, and the list's own menu has these actions too.
    const auto offerVariant = [this, variant] {
        variant->setVisible(document_.tree().size() > 1 && !force_->isEnabled());
    };
    connect(model_, &QAbstractItemModel::modelReset, variant, offerVariant);
    connect(force_, &QAction::enabledChanged, variant, offerVariant);
    return makePaneHeader(tr("Steps"), {nullptr, force, variant, makeToolButton(remove_)});
}

int StepsPane::heightForAllSteps() const {
    int height = list_->y() + 2 + (recipes_->isVisible() ? recipes_->sizeHint().height() : 0);
    for (int row = 0; row < model_->rowCount(); ++row) height += list_->sizeHintForRow(row);
    return height;
}

rewrite::StepId StepsPane::current() const {
    return document_.tree().current;
}

void StepsPane::askForName() {
    askForText(window(), tr("Name of this variant"), toQString(document_.tree()[current()].name),
               [this](const QString& name) { document_.nameVariant(current(), name.simplified()); });
}

void StepsPane::askForCount() {
    const int count = std::get<PartitionStep>(document_.tree()[current()].chosen.step).count;
    askForNumber(window(), tr("Number of partitions"), {count, 2, limitOf(Limit::Nodes)},
                 [this](int chosen) { document_.setPartitionCount(current(), chosen); });
}

void StepsPane::markCurrent() {
    const QScopedValueRollback guard(marking_, true);
    list_->setCurrentIndex(model_->indexOf(current()));
    const rewrite::StepTree& tree = document_.tree();
    const bool isStep = current() != rewrite::StepTree::root;
    const rewrite::Stage* stage = document_.stageAt(current());
    name_->setEnabled(isStep);
    count_->setEnabled(isStep && std::holds_alternative<PartitionStep>(tree[current()].chosen.step));
    baseline_->setEnabled(current() != tree.baseline);
    force_->setEnabled(stage != nullptr && stage->refused && stage->chosen.force == Force::No);
    remove_->setEnabled(isStep);
    removeBranch_->setEnabled(isStep && !tree.childrenOf(current()).empty());
}

void StepsPane::setOffersRecipes(bool offers) {
    offersRecipes_ = offers;
    offerRecipe();
}

void StepsPane::offerRecipe() {
    const QStringList paths = offersRecipes_ ? files_.companionRecipes() : QStringList();
    const auto offerOf = [](const QString& path) {
        return tr("Apply %1").arg(QFileInfo(path).fileName().replace('&', "&&"));
    };
    companion_->setText(offerOf(paths.value(0)));
    recipes_->setVisible(!paths.isEmpty() && document_.steps().empty());
    otherRecipes_->setVisible(paths.size() > 1);
    // One of the entries may be what brought us here.
    for (QAction* entry : otherRecipes_->menu()->actions()) {
        otherRecipes_->menu()->removeAction(entry);
        entry->deleteLater();
    }
    for (const QString& path : paths.mid(1)) {
        otherRecipes_->menu()->addAction(offerOf(path), this, [this, path] { emit recipeChosen(path); });
    }
}

}  // namespace perdix::widgets
