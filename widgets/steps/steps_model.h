#pragma once

#include "core/rewrite/step_tree.h"
#include "widgets/steps/markup_list.h"

namespace perdix::widgets {

class Document;

/// The tree of steps as rows, the original first. Steps that follow each other line up, and only a fork indents.
/// A step that does not hold stays, with its reason.
class StepsModel : public MarkupListModel {
    Q_OBJECT

public:
    struct Place {
        rewrite::StepId id;
        bool startsBranch = false;
        /// For each fork on the way, whether another of its branches comes further down.
        std::vector<bool> forkGoesOn;
    };

    explicit StepsModel(const Document& document);

    const Place& placeAt(const QModelIndex& row) const { return places_[row.row()]; }
    QModelIndex indexOf(rewrite::StepId id) const;

private:
    void refresh();
    ListRow rowOf(rewrite::StepId id) const;

    const Document& document_;
    std::vector<Place> places_;
};

}  // namespace perdix::widgets
