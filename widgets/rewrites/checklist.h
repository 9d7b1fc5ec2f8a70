#pragma once

#include <QWidget>
#include <vector>

#include "core/rewrite/judgement.h"
#include "widgets/common/parts.h"

namespace perdix::widgets {

/// A tick or a cross, and the label beside it.
QBoxLayout* makeVerdictRow(bool met, QLabel* label);

/// A judgement's conditions in plain words. Those that fail come first, with their reasons.
class Checklist : public QWidget {
    Q_OBJECT

public:
    /// Conditions that are met show only if it is `open`.
    Checklist(const Judgement& judgement, const CheckedProgram& program, bool open);

signals:
    /// The user wants to see the rules that decide a condition.
    void rulesChosen(const std::vector<perdix::RuleRef>& rules, bool met);

private:
    void addFailure(QBoxLayout* column, const Judgement& judgement, Condition condition);
    void addSuccess(QBoxLayout* column, const Judgement& judgement, Condition condition, const CheckedProgram& program);
    /// A line below a condition.
    void addDetail(QBoxLayout* column, TextRole role, const QString& text, const std::vector<RuleRef>& rules, bool met);
    void addOmissions(QBoxLayout* column, std::size_t reasons);
    void addLink(QBoxLayout* row, const QString& subject, const std::vector<RuleRef>& rules, bool met);
};

}  // namespace perdix::widgets
