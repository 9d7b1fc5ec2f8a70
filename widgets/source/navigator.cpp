#include "widgets/source/navigator.h"

#include <QMenu>
#include <QToolTip>

#include "core/editing/description.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/source/source_editor.h"

namespace perdix::widgets {
namespace {

constexpr int widestEntry = 620;

}  // namespace

Navigator::Navigator(SourceEditor& editor, Document& document)
    : QObject(&editor), editor_(editor), document_(document) {
    connect(&document, &Document::textChanged, &describing_, &LatestJob::cancel);
}

const editing::Mention* Navigator::mentionAt(int position) const {
    if (!document_.current()) return nullptr;
    const DocumentSnapshot& snapshot = *document_.snapshot();
    return perdix::editing::mentionAt(snapshot.mentions, snapshot.source, utf8OffsetOf(document_.text(), position));
}

void Navigator::withNameAtCursor(std::function<void(const editing::Mentions&, const editing::Mention&)> use) {
    if (document_.stale() && !document_.busy()) return say(tr("Names can be followed once the source has no errors."));
    document_.whenCurrent(this, [this, use = std::move(use)](const SnapshotPtr& snapshot) {
        const editing::Mention* mention = mentionAt(editor_.textCursor().position());
        if (mention == nullptr) return say(tr("Put the cursor on a relation, a component, a parameter or a variable."));
        use(snapshot->mentions, *mention);
    });
}

void Navigator::goToDefinition() {
    withNameAtCursor([this](const editing::Mentions& all, const editing::Mention& mention) {
        const editing::Mentions places = editing::definitionsOf(all, mention.referent);
        if (places.empty()) return say(tr("No line defines `%1`.").arg(toQString(mention.range.text())));
        if (places.size() > 1 || places.front().range.file != mention.range.file) return offer(places);
        editor_.goTo(places.front().range);
    });
}

void Navigator::listUses() {
    withNameAtCursor([this](const editing::Mentions& all, const editing::Mention& mention) {
        offer(editing::mentionsOf(all, mention.referent));
    });
}

void Navigator::offer(const editing::Mentions& places) {
    auto* menu = new QMenu(&editor_);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->setProperty("role", "list");
    menu->setFont(editor_.font());
    QString lastText;
    for (const editing::Mention& place : places) {
        const bool isHere = place.range.file == document_.checkedSource();
        const QString file = isHere ? QString() : toQString(place.range.file->path.filename().string()) + ':';
        const QString text =
            QString("%1%2  %3")
                .arg(file, QString::number(place.range.start().line), toQString(place.range.firstLine()).simplified());
        if (std::exchange(lastText, text) == text) continue;
        menu->addAction(menu->fontMetrics().elidedText(text, Qt::ElideRight, widestEntry).replace('&', "&&"), this,
                        [this, range = place.range] { editor_.goTo(range); })
            ->setEnabled(isHere);
    }
    menu->popup(belowCursor());
}

void Navigator::describeAt(QPoint point) {
    describing_.cancel();
    const QTextCursor nearest = editor_.cursorForPosition(point);
    const editing::Mention* mention = mentionAt(nearest.position());
    // Past the end of a line, the nearest position is far away.
    const int reach = editor_.fontMetrics().height();
    const bool isOnText = editor_.cursorRect(nearest).adjusted(-reach, 0, reach, 0).contains(point);
    if (mention == nullptr || !isOnText) return QToolTip::hideText();
    describing_.start(
        [variant = document_.snapshot()->original, referent = mention->referent] {
            return guarded([&] { return Outcome<std::string>{editing::describe(variant.analyses(), referent)}; });
        },
        [this, place = editor_.viewport()->mapToGlobal(point)](const Outcome<std::string>& text) {
            if (text.value) QToolTip::showText(place, markup(toQString(*text.value)), &editor_);
        });
}

QPoint Navigator::belowCursor() const {
    return editor_.viewport()->mapToGlobal(editor_.cursorRect().bottomLeft());
}

void Navigator::say(const QString& text) {
    QToolTip::showText(belowCursor(), markup(text), &editor_);
}

}  // namespace perdix::widgets
