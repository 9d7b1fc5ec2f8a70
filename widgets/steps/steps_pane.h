#pragma once

#include <QWidget>

#include "widgets/document/selection.h"

class QPushButton;

namespace perdix::widgets {

class Document;
class DocumentFiles;
class ListView;
class StepsModel;

/// The tree of steps. Picking a row goes to that variant, and a step that is applied there starts a branch.
class StepsPane : public QWidget {
    Q_OBJECT

public:
    StepsPane(Document& document, const DocumentFiles& files);

    int heightForAllSteps() const;
    /// A lesson may hide the recipes that lie beside its program.
    void setOffersRecipes(bool offers);

signals:
    void recipeChosen(const QString& path);
    /// As those of the Selection.
    void topicRaised(const perdix::widgets::Topic& topic, perdix::widgets::Interest interest);
    void topicLeft();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void raiseTopic(const QModelIndex& row, Interest interest);
    QWidget* makeHeader();
    rewrite::StepId current() const;
    void askForName();
    void askForCount();
    void markCurrent();
    void offerRecipe();

    Document& document_;
    const DocumentFiles& files_;
    StepsModel* model_;
    ListView* list_;
    QPushButton* companion_;
    QPushButton* otherRecipes_;
    QWidget* recipes_;
    QAction* name_;
    QAction* count_;
    QAction* baseline_;
    QAction* force_;
    QAction* remove_;
    QAction* removeBranch_;
    bool marking_ = false;
    bool offersRecipes_ = true;
};

}  // namespace perdix::widgets
