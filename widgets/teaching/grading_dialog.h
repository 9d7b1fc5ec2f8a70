#pragma once

#include <QDialog>

#include "core/language/files.h"
#include "core/teaching/grading/grade.h"
#include "core/workspace/results.h"
#include "widgets/common/latest_job.h"

class QLabel;
class QLineEdit;
class QProgressBar;
class QPushButton;
class QScrollArea;
class QTreeWidget;

namespace perdix::widgets {

class Banner;

/// Grades a folder of answers as `perdix grade` does: a row for each, and the checks of the chosen one beside them.
class GradingDialog : public QDialog {
    Q_OBJECT

public:
    /// `perdix` is the path of that program.
    GradingDialog(QString perdix, QWidget* parent);

    void setAssignment(const QString& path);

signals:
    void answerChosen(const QString& path);
    /// The name is for the run's program, which is in no file.
    void replayChosen(const QString& name, const perdix::workspace::StoredSchedule& run);

private:
    QLayout* makeForm();
    QWidget* makeTable();
    void start();
    void addGrade(const teaching::Grade& grade);
    void showDetails();
    void showState();
    void exportCsv();

    QString perdix_;
    QLineEdit* assignment_;
    QLineEdit* folder_;
    QPushButton* grade_;
    QPushButton* export_;
    QProgressBar* progress_;
    QLabel* summary_;
    Banner* problem_;
    QTreeWidget* table_;
    QScrollArea* details_;

    /// In the order in which they came.
    std::vector<teaching::Grade> grades_;
    std::filesystem::path gradedFolder_;
    /// The answers and the teacher's files, which the CSV must not replace.
    language::Paths inputs_;
    std::size_t answerCount_ = 0;
    LatestJob job_;
};

}  // namespace perdix::widgets
