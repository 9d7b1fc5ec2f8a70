#pragma once

#include <QWidget>

class QPushButton;

namespace perdix {

class Document;
class DocumentFiles;
class ListView;

/// The steps so far. Picking an earlier one looks back at the program as it was then.
class StepsPane : public QWidget {
    Q_OBJECT

public:
    StepsPane(Document& document, const DocumentFiles& files);

    int heightForAllSteps() const;

signals:
    void recipeChosen(const QString& path);

private:
    void markShownStage();
    void offerRecipe();
    void refreshActions();

    Document& document_;
    const DocumentFiles& files_;
    ListView* list_;
    QPushButton* companion_;
    QPushButton* otherRecipes_;
    QAction* remove_;
    QAction* force_;
    bool marking_ = false;
};

}  // namespace perdix
