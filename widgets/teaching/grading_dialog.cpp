#include "widgets/teaching/grading_dialog.h"

#include <QFileInfo>
#include <QGridLayout>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QProgressBar>
#include <QPushButton>
#include <QScrollArea>
#include <QSplitter>
#include <QTreeWidget>

#include "core/teaching/grading/grader.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/guarded.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/help/help_window.h"
#include "widgets/teaching/check_list.h"
#include "widgets/teaching/lesson_files.h"

namespace perdix::widgets {
namespace {

enum GradeColumn : std::uint8_t { AnswerColumn, ResultColumn, ScoreColumn, ReasonColumn };

/// Called on the job's thread.
struct GradingListener {
    std::function<void(const language::Paths& inputs, std::size_t answers)> onListed;
    std::function<void(const teaching::Grade&)> onGraded;
};

/// Returns errors, and doubts about the teacher's own answer.
Diagnostics gradeFolder(const QString& path, const std::filesystem::path& folder,
                        const teaching::GraderSettings& settings, const GradingListener& listener,
                        const std::stop_token& stop) {
    const Outcome<teaching::Assignment> assignment = openAssignment(path);
    if (!assignment.value) return assignment.diagnostics;
    const teaching::AssignmentFiles& files = assignment.value->files;
    const std::vector<teaching::AnswerFile> answers = teaching::listAnswers({folder}, files);
    if (answers.empty()) return failure(GradingDialog::tr("That folder has no .ded file and no .recipe file."));
    language::Paths inputs;
    for (const teaching::AnswerFile& answer : answers) inputs.push_back(answer.path);
    for (const SourcePtr& own : {files.lesson, files.start, files.solutionFile, files.solution}) {
        if (own) inputs.push_back(own->path);
    }
    listener.onListed(inputs, answers.size());
    Diagnostics doubts = teaching::checkSolution(*assignment.value, settings, stop);
    if (stop.stop_requested()) return {};
    if (!hasErrors(doubts)) teaching::gradeAll(*assignment.value, answers, settings, listener.onGraded, stop);
    return doubts;
}

QString withPlace(const Diagnostic& problem) {
    QString sentence = asSentence(problem.message);
    if (!problem.range.known()) return sentence;
    return GradingDialog::tr("%1, line %2: %3")
        .arg(toQString(problem.range.file->path.filename().string()), QString::number(problem.range.start().line),
             sentence);
}

}  // namespace

GradingDialog::GradingDialog(QString perdix, QWidget* parent)
    : QDialog(parent),
      perdix_(std::move(perdix)),
      assignment_(new QLineEdit),
      folder_(new QLineEdit),
      grade_(new QPushButton),
      export_(new QPushButton(tr("Export CSV…"))),
      progress_(new QProgressBar),
      summary_(makeLabel(TextRole::Body)),
      problem_(new Banner(Banner::Tone::Warning)),
      table_(new QTreeWidget),
      details_(makeScrollArea()) {
    setWindowTitle(tr("Grade answers"));
    setAccessibleName(windowTitle());
    setHelpPage(this, "guide/teaching.md#grade-the-answers");
    resize(1040, 560);
    progress_->setTextVisible(false);
    auto* rows = new QVBoxLayout(this);
    rows->addLayout(makeForm());
    rows->addWidget(problem_);
    rows->addWidget(progress_);
    rows->addWidget(makeSplitter(Qt::Horizontal, {{makeTable(), 600}, {details_, 420}}), 1);
    summary_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    rows->addWidget(sideBySide({summary_, export_}));

    connect(grade_, &QPushButton::clicked, this, [this] { job_.running() ? job_.interrupt() : start(); });
    connect(export_, &QPushButton::clicked, this, &GradingDialog::exportCsv);
    showDetails();
    showState();
}

void GradingDialog::setAssignment(const QString& path) {
    assignment_->setText(path);
}

QLayout* GradingDialog::makeForm() {
    auto* form = new QGridLayout;
    const auto addRow = [&](int row, const QString& name, QLineEdit* field, const QString& placeholder) {
        auto* choose = new QPushButton(tr("Choose…"));
        choose->setAccessibleName(tr("Choose: %1").arg(name));
        choose->setAutoDefault(false);
        field->setAccessibleName(name);
        field->setPlaceholderText(placeholder);
        connect(field, &QLineEdit::textChanged, this, &GradingDialog::showState);
        form->addWidget(new QLabel(name), row, 0);
        form->addWidget(field, row, 1);
        form->addWidget(choose, row, 2);
        return choose;
    };
    const QPushButton* chooseAssignment = addRow(
        0, tr("Assignment"), assignment_, tr("Your .solution file, which has the hidden checks, or the .lesson file"));
    const QPushButton* chooseFolder =
        addRow(1, tr("Answers"), folder_, tr("The folder with the files that were handed in"));
    connect(chooseAssignment, &QPushButton::clicked, this, [this] {
        askToOpen(this,
                  {tr("Assignment"), tr("Solutions and assignments (*.solution *.lesson *.ded)"),
                   QFileInfo(assignment_->text()).path()},
                  [this](const QString& path) { assignment_->setText(path); });
    });
    connect(chooseFolder, &QPushButton::clicked, this, [this] {
        askForFolder(this, {tr("Answers"), {}, folder_->text()},
                     [this](const QString& path) { folder_->setText(path); });
    });
    grade_->setProperty("role", "primary");
    grade_->setDefault(true);
    form->addWidget(grade_, 1, 3);
    return form;
}

QWidget* GradingDialog::makeTable() {
    table_->setAccessibleName(tr("Grades"));
    table_->setProperty("role", "list");
    table_->setHeaderLabels({tr("Answer"), tr("Result"), tr("Score"), tr("Reason")});
    table_->setRootIsDecorated(false);
    table_->setSortingEnabled(true);
    table_->sortByColumn(AnswerColumn, Qt::AscendingOrder);
    table_->setColumnWidth(AnswerColumn, 26 * fontMetrics().averageCharWidth());
    for (const int column : {ResultColumn, ScoreColumn})
        table_->header()->setSectionResizeMode(column, QHeaderView::ResizeToContents);
    connect(table_, &QTreeWidget::currentItemChanged, this, &GradingDialog::showDetails);
    return table_;
}

void GradingDialog::start() {
    table_->clear();
    grades_.clear();
    answerCount_ = 0;
    problem_->setMessage({});
    if (!QFileInfo(folder_->text()).isDir()) {
        problem_->setMessage(tr("%1 is not a folder.").arg(folder_->text()));
        return showState();
    }
    gradedFolder_ = toPath(folder_->text());
    const GradingListener listener{
        [this](const language::Paths& inputs, std::size_t answers) {
            QMetaObject::invokeMethod(this, [=, this] {
                inputs_ = inputs;
                answerCount_ = answers;
                showState();
            });
        },
        [this](const teaching::Grade& grade) { QMetaObject::invokeMethod(this, [this, grade] { addGrade(grade); }); }};
    const auto work = [path = assignment_->text(), folder = gradedFolder_, listener,
                       settings = teaching::GraderSettings{.binary = toPath(perdix_)}](const std::stop_token& stop) {
        return guarded([&] { return Outcome<bool>{true, gradeFolder(path, folder, settings, listener, stop)}; });
    };
    job_.start(work, [this](const Outcome<bool>& outcome) {
        if (!outcome.diagnostics.empty()) problem_->setMessage(withPlace(outcome.diagnostics.front()));
        showState();
    });
    showState();
}

void GradingDialog::addGrade(const teaching::Grade& grade) {
    auto* row = new QTreeWidgetItem;
    row->setText(AnswerColumn, toQString(grade.file.lexically_relative(gradedFolder_).string()));
    row->setData(AnswerColumn, Qt::UserRole, static_cast<int>(grades_.size()));
    row->setIcon(ResultColumn, iconOf(grade.status()));
    row->setText(ResultColumn, titleOf(grade.status()));
    row->setData(ScoreColumn, Qt::DisplayRole, grade.score());
    row->setText(ReasonColumn, withoutBackticks(toQString(grade.reason())).simplified());
    grades_.push_back(grade);
    table_->headerItem()->setText(ScoreColumn, tr("Score of %1").arg(grade.fullScore()));
    table_->addTopLevelItem(row);
    showState();
}

void GradingDialog::showDetails() {
    QBoxLayout* sheet = makeSheet();
    if (const QTreeWidgetItem* row = table_->currentItem()) {
        const teaching::Grade& grade = grades_[row->data(AnswerColumn, Qt::UserRole).toInt()];
        const QString path = QFile::decodeName(grade.file.c_str());
        auto* open = new QPushButton(tr("Open the answer"));
        open->setAutoDefault(false);
        open->setEnabled(language::hasSuffix(grade.file, ".ded"));
        connect(open, &QPushButton::clicked, this, [this, path] { emit answerChosen(path); });
        auto* checks = new CheckList(grade);
        connect(checks, &CheckList::replayChosen, this, [this, path](const workspace::StoredSchedule& run) {
            emit replayChosen(QFileInfo(path).completeBaseName() + "_counterexample.ded", run);
        });
        sheet->addWidget(sideBySide({makeLabel(TextRole::Heading, markup(row->text(AnswerColumn))), nullptr, open}));
        sheet->addWidget(checks);
    } else {
        sheet->addWidget(makeLabel(TextRole::Quiet, markup(tr("Click an answer to see each of its checks."))));
    }
    sheet->addStretch();
    details_->setWidget(sheet->parentWidget());
}

void GradingDialog::showState() {
    const bool running = job_.running();
    grade_->setText(running ? tr("Stop") : tr("Grade"));
    grade_->setEnabled(running || (!assignment_->text().isEmpty() && !folder_->text().isEmpty()));
    export_->setEnabled(!running && !grades_.empty());
    progress_->setVisible(running);
    progress_->setRange(0, static_cast<int>(answerCount_));
    progress_->setValue(static_cast<int>(grades_.size()));
    QStringList counts;
    for (const auto& [status, name] : teaching::gradeSpellings) {
        if (const auto count = std::ranges::count(grades_, status, &teaching::Grade::status); count > 0)
            counts << QString::number(count) + ' ' + toQString(name);
    }
    const QString all = countOf(answerCount_, "answer");
    const QString graded = grades_.size() == answerCount_ ? all : tr("%1 of %2").arg(grades_.size()).arg(all);
    summary_->setText(grades_.empty() ? QString() : markup(tr("%1 graded: %2.").arg(graded, joinedWithAnd(counts))));
}

void GradingDialog::exportCsv() {
    std::vector<teaching::Grade> grades = grades_;
    for (teaching::Grade& grade : grades) grade.file = grade.file.lexically_relative(gradedFolder_);
    std::ranges::sort(grades, {}, &teaching::Grade::file);
    const QString suggestion = QFile::decodeName((gradedFolder_ / "grades.csv").c_str());
    askToSave(this, {tr("Export the grades"), tr("Tables (*.csv)"), suggestion},
              [this, csv = teaching::toCsv(grades)](const QString& path) {
                  succeeded(this, tr("The grades could not be saved."),
                            language::writeFile(toPath(path), csv, inputs_));
              });
}

}  // namespace perdix::widgets
