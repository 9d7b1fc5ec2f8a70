#include "widgets/common/dialogs.h"

#include <QFileDialog>
#include <QGuiApplication>
#include <QInputDialog>
#include <QLineEdit>
#include <QMessageBox>
#include <QPushButton>
#include <QSpinBox>
#include <ranges>
#include <utility>

#include "widgets/common/text.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr int mostErrorsShown = 8;
constexpr QSize iconSize(32, 32);

QFileDialog* makeFileDialog(QWidget* parent, const FileQuestion& question) {
    auto* dialog = new QFileDialog(parent, question.title, question.suggestion, question.filter);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    return dialog;
}

QFileDialog* makeFileDialog(QWidget* parent, const FileQuestion& question, PathCallback chosen) {
    QFileDialog* dialog = makeFileDialog(parent, question);
    QObject::connect(dialog, &QFileDialog::fileSelected, parent, std::move(chosen), Qt::QueuedConnection);
    return dialog;
}

QMessageBox* makeMessageBox(QWidget* parent, const QIcon& icon, const QString& heading, const QString& detail) {
    auto* box = new QMessageBox(QMessageBox::NoIcon, QGuiApplication::applicationDisplayName(), {},
                                QMessageBox::NoButton, parent);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setIconPixmap(icon.pixmap(iconSize, parent->devicePixelRatio()));
    box->setTextFormat(Qt::RichText);
    box->setText("<b>" + markup(heading) + "</b>");
    box->setInformativeText(markup(detail));
    return box;
}

QInputDialog* makeInputDialog(QWidget* parent, const QString& what, QInputDialog::InputMode mode) {
    auto* dialog = new QInputDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setInputMode(mode);
    dialog->setLabelText(what);
    return dialog;
}

}  // namespace

void askForText(QWidget* parent, const QString& what, const QString& text, std::function<void(const QString&)> given) {
    QInputDialog* dialog = makeInputDialog(parent, what, QInputDialog::TextInput);
    dialog->setTextValue(text);
    dialog->findChild<QLineEdit*>()->setAccessibleName(what);
    QObject::connect(dialog, &QInputDialog::textValueSelected, parent, std::move(given), Qt::QueuedConnection);
    dialog->open();
}

void askForNumber(QWidget* parent, const QString& what, NumberRange range, std::function<void(int)> given) {
    QInputDialog* dialog = makeInputDialog(parent, what, QInputDialog::IntInput);
    dialog->setIntRange(range.least, range.most);
    dialog->setIntValue(range.value);
    dialog->findChild<QSpinBox*>()->setAccessibleName(what);
    QObject::connect(dialog, &QInputDialog::intValueSelected, parent, std::move(given), Qt::QueuedConnection);
    dialog->open();
}

void askToOpen(QWidget* parent, const FileQuestion& question, PathCallback chosen) {
    QFileDialog* dialog = makeFileDialog(parent, question, std::move(chosen));
    dialog->setFileMode(QFileDialog::ExistingFile);
    dialog->open();
}

void askToOpenSeveral(QWidget* parent, const FileQuestion& question, std::function<void(const QStringList&)> chosen) {
    QFileDialog* dialog = makeFileDialog(parent, question);
    QObject::connect(dialog, &QFileDialog::filesSelected, parent, std::move(chosen), Qt::QueuedConnection);
    dialog->setFileMode(QFileDialog::ExistingFiles);
    dialog->open();
}

void askToSave(QWidget* parent, const FileQuestion& question, PathCallback chosen) {
    QFileDialog* dialog = makeFileDialog(parent, question, std::move(chosen));
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix(QFileInfo(question.suggestion).suffix());
    dialog->open();
}

void askForFolder(QWidget* parent, const FileQuestion& question, PathCallback chosen) {
    QFileDialog* dialog = makeFileDialog(parent, question, std::move(chosen));
    dialog->setFileMode(QFileDialog::Directory);
    dialog->setOption(QFileDialog::ShowDirsOnly);
    dialog->open();
}

void ask(QWidget* parent, const QString& question, const QString& detail, const std::vector<Answer>& answers) {
    QMessageBox* box = makeMessageBox(parent, iconOf(Icon::Info, &Colors::accent), question, detail);
    for (const Answer& answer : answers) {
        const bool first = &answer == &answers.front();
        QPushButton* button =
            box->addButton(answer.label, first ? QMessageBox::AcceptRole : QMessageBox::DestructiveRole);
        if (first) box->setDefaultButton(button);
        QObject::connect(button, &QPushButton::clicked, parent, answer.action, Qt::QueuedConnection);
    }
    box->addButton(QMessageBox::Cancel);
    box->open();
}

void inform(QWidget* parent, const QString& heading, const QString& detail) {
    QMessageBox* box = makeMessageBox(parent, iconOf(Icon::Info, &Colors::accent), heading, detail);
    box->addButton(QMessageBox::Ok);
    box->open();
}

void tell(QWidget* parent, const QString& heading, const Diagnostics& diagnostics) {
    if (diagnostics.empty()) return;
    QStringList lines;
    for (const Diagnostic& error : diagnostics | std::views::take(mostErrorsShown)) {
        const QString sentence = asSentence(error.message);
        const bool placed = error.range.known();
        lines << (placed ? QObject::tr("Line %1: %2").arg(error.range.start().line).arg(sentence) : sentence);
    }
    if (std::ssize(diagnostics) > mostErrorsShown)
        lines << QObject::tr("And %1 more.").arg(diagnostics.size() - mostErrorsShown);
    makeMessageBox(parent, iconOf(Icon::Warning, &Colors::notice), heading, lines.join('\n'))->open();
}

bool succeeded(QWidget* parent, const QString& heading, const Diagnostics& errors) {
    if (hasErrors(errors)) tell(parent, heading, errors);
    return !hasErrors(errors);
}

}  // namespace perdix::widgets
