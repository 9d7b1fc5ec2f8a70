#pragma once

#include <QWidget>
#include <set>
#include <vector>

#include "widgets/proof/proof_model.h"

class QLabel;

namespace perdix::widgets {

class ListView;

/// The trees that answer a question about one program.
struct Explanation {
    ProgramPtr program;
    QString title;
    std::vector<Branch> trees;
    /// Why there are none.
    QString problem;
    /// The run that they are from. Null for schematic trees.
    TracePtr trace;
};

/// Shows an explanation, and below it the rule and the bindings of the current row.
class ProofView : public QWidget {
    Q_OBJECT

public:
    explicit ProofView(const QString& name);

    void present(const Explanation& explanation, const Hues& hues);
    const ProgramPtr& program() const { return program_; }
    /// The rules behind the current row, or else behind all.
    std::set<RuleRef> path() const;

signals:
    void pathChanged();
    /// The user has gone to a row.
    void picked(const perdix::simulate::ProofNode& node);

private:
    void openBelow(const QModelIndex& index);
    void showDetails();

    ProgramPtr program_;
    ProofModel* model_;
    QLabel* title_;
    ListView* tree_;
    QLabel* details_;
};

}  // namespace perdix::widgets
