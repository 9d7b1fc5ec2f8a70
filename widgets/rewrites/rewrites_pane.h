#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "core/rewrite/candidates.h"
#include "widgets/common/latest_job.h"

class QBoxLayout;
class QComboBox;
class QScrollArea;

namespace perdix::widgets {

class Banner;
class Document;
class Selection;

/// The rewrites of one component: the selected rules first, then what is refused, then what holds.
class RewritesPane : public QWidget {
    Q_OBJECT

public:
    RewritesPane(Document& document, Selection& selection);

private:
    void refresh();
    void listComponents();
    void judgeSelection();
    void showCards(const Outcome<std::vector<Candidate>>& selected);
    QWidget* makeSelectionCard(const std::vector<Candidate>& kinds);
    void addSurvey(QBoxLayout* column, ComponentId component);
    void addCards(QBoxLayout* column, std::vector<Candidate> candidates, std::size_t shown);

    Document& document_;
    Selection& selection_;
    QComboBox* components_;
    Banner* refusedPreview_;
    QScrollArea* cards_;
    /// Stays in view while the user adds rules to the selection.
    std::optional<RewriteKind> preferredKind_;
    LatestJob judging_;
};

}  // namespace perdix::widgets
