#pragma once

#include <QWidget>

#include "core/verify/verify.h"

class QGridLayout;
class QLabel;
class QProgressBar;

namespace perdix::widgets {

/// Shows how much of the program the checker's runs have put to the test so far.
class CoverageMeter : public QWidget {
    Q_OBJECT

public:
    CoverageMeter();

    /// A row is hidden if the program has nothing for it to count.
    void present(const VerifyProgress& progress);

private:
    struct Row {
        QLabel* name;
        QProgressBar* bar;
        QLabel* count;
    };

    Row addRow(const QString& name);

    QGridLayout* rows_;
    Row rules_;
    Row outputs_;
    Row properties_;
};

}  // namespace perdix::widgets
