#include "widgets/source/parameter_field.h"

#include <QKeyEvent>
#include <QLabel>
#include <QStyle>
#include <QToolTip>
#include <algorithm>
#include <utility>

#include "core/editing/parameter_edit.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"

namespace perdix::widgets {
namespace {

/// Empty if the field can be edited.
QString whyReadOnly(const Parameter& parameter, const Document& document) {
    const SourcePtr& file = parameter.range.file;
    if (file != document.snapshot()->source) {
        return ParameterField::tr("It is defined in the included file %1, so it can be changed only there.")
            .arg(toQString(file->path.filename().string()));
    }
    return document.stale() ? ParameterField::tr("It can be changed here once the source has no errors.") : QString();
}

QString helpFor(const Parameter& parameter, const QString& whyReadOnly) {
    QStringList lines;
    const auto* value = std::get_if<Value>(&parameter.value);
    if (value != nullptr && toString(*value) != parameter.definition)
        lines << ParameterField::tr("That is `%1`.").arg(toQString(toString(*value)));
    lines << (!whyReadOnly.isEmpty()
                  ? whyReadOnly
                  : ParameterField::tr(
                        "Enter writes the value into line %1 of the source. Escape puts the old one back.")
                        .arg(parameter.range.start().line));
    return lines.join('\n');
}

QString firstErrorOf(const Diagnostics& diagnostics, const QString& name) {
    const auto error = std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity);
    if (error == diagnostics.end()) return {};
    const QString message = toQString(error->message);
    if (!error->range.known() || message.startsWith('`' + name + '`')) return asSentence(error->message);
    return ParameterField::tr("With that `%1`, line %2 would have an error: %3.")
        .arg(name, QString::number(error->range.start().line), message);
}

}  // namespace

ParameterField::ParameterField(Document& document, std::string name, QWidget* parent)
    : QLineEdit(parent), document_(document), name_(std::move(name)), label_(new QLabel(parent)) {
    label_->setTextFormat(Qt::PlainText);
    label_->setText('$' + toQString(name_));
    label_->setBuddy(this);
    setAccessibleName(tr("Parameter %1").arg(toQString(name_)));
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    connect(this, &QLineEdit::editingFinished, this, &ParameterField::apply);
}

ParameterField::~ParameterField() {
    // Losing the focus would finish the editing.
    disconnect(this, &QLineEdit::editingFinished, this, nullptr);
    delete label_;
}

void ParameterField::follow(const Parameter& parameter) {
    const bool hasChanged = std::exchange(written_, toQString(parameter.definition)) != toQString(parameter.definition);
    if (!isModified() || (hasChanged && !hasFocus())) {
        if (text() != written_) {
            setText(written_);
            setCursorPosition(0);
        }
        setModified(false);
        setError({});
    }
    const QString reason = whyReadOnly(parameter, document_);
    setReadOnly(!reason.isEmpty());
    setAccessibleDescription(reason);
    setToolTip(markup(helpFor(parameter, reason)));
    label_->setToolTip(toolTip());
    style()->polish(this);
}

bool ParameterField::event(QEvent* event) {
    if (event->type() == QEvent::ShortcutOverride) {
        const auto* key = static_cast<QKeyEvent*>(event);
        // Once the value is in the source, Undo belongs to the window.
        if (!isModified() && (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo))) return false;
        if (isModified() && key->matches(QKeySequence::Cancel)) event->accept();
    }
    return QLineEdit::event(event);
}

void ParameterField::keyPressEvent(QKeyEvent* event) {
    if (isReadOnly() && !event->text().isEmpty() && event->text().front().isPrint())
        return QToolTip::showText(mapToGlobal(rect().bottomLeft()), toolTip(), this);
    if (!isModified() || !event->matches(QKeySequence::Cancel)) return QLineEdit::keyPressEvent(event);
    checking_.cancel();
    setText(written_);
    setError({});
}

void ParameterField::apply() {
    if (!isModified()) return;
    document_.whenCurrent(this, [this](const SnapshotPtr& snapshot) {
        const auto work = [snapshot, name = name_, value = text().trimmed().toStdString()] {
            return guarded(
                [&] { return editing::withParameter(snapshot->source, snapshot->original.folded(), name, value); });
        };
        checking_.start(work, [this, snapshot, typed = text()](const Outcome<std::string>& edited) {
            if (toQString(snapshot->source->text) != document_.text()) return apply();
            setError(firstErrorOf(edited.diagnostics, toQString(name_)));
            if (!edited.value) return;
            if (text() == typed) setModified(false);
            document_.replaceText(toQString(*edited.value), tr("changing $%1").arg(toQString(name_)));
        });
    });
}

void ParameterField::setError(const QString& error) {
    if (std::exchange(error_, error) == error) return;
    setProperty("wrong", !error.isEmpty());
    style()->polish(this);
    emit errorChanged();
}

}  // namespace perdix::widgets
