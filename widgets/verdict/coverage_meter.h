#pragma once

#include <QWidget>

#include "core/verify/verify.h"

class QGridLayout;
class QLabel;
class QProgressBar;

namespace perdix::widgets {

/// Shows how much of its time the checker has used, and how much of the program its runs have put to the test.
class CoverageMeter : public QWidget {
    Q_OBJECT

public:
    CoverageMeter();

    /// A row is hidden if the program has nothing for it to count.
    void present(const VerifyProgress& progress, VerifyProgress::Part seconds);

private:
    struct Row {
        QLabel* name;
        QProgressBar* bar;
        QLabel* count;
    };

    Row addRow(const QString& name);

    QGridLayout* rows_;
    Row seconds_;
    Row rules_;
    Row outputs_;
    Row properties_;
};

}  // namespace perdix::widgets
