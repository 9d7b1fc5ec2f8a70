#pragma once

#include <QWidget>

#include "widgets/changes/line_diff.h"
#include "widgets/common/latest_job.h"

class QCheckBox;
class QComboBox;

namespace perdix::widgets {

class Banner;
class DiffSide;
class Document;

/// The program before and after one step, or the previewed one, or the baseline and the current variant, side by side.
class ChangesPane : public QWidget {
    Q_OBJECT

public:
    explicit ChangesPane(const Document& document);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void listSteps();
    void compare();
    void present();

    const Document& document_;
    QComboBox* step_;
    QCheckBox* whole_;
    Banner* notice_;
    DiffSide* before_;
    DiffSide* after_;
    LineDiff diff_;
    LatestJob comparing_;
};

}  // namespace perdix::widgets
