#pragma once

#include <QWidget>
#include <vector>

#include "core/rewrite/judgement.h"

class QBoxLayout;
class QLabel;

namespace perdix {

/// A tick or a cross, and the label beside it.
QBoxLayout* makeVerdictRow(bool met, QLabel* label);

/// A judgement's conditions in plain words. Those that fail come first, with their reasons, and always show.
class Checklist : public QWidget {
    Q_OBJECT

public:
    explicit Checklist(const Judgement& judgement);

    /// Whether the conditions that are met show too.
    void setOpen(bool open);

signals:
    /// The user wants to see the rules that decide a condition.
    void rulesChosen(const std::vector<perdix::RuleRef>& rules, bool met);

private:
    void addFailure(QBoxLayout* column, const Judgement& judgement, Condition condition);
    void addLink(QBoxLayout* row, const QString& subject, const std::vector<RuleRef>& rules, bool met);

    QWidget* met_;
    bool allMet_;
};

}  // namespace perdix
