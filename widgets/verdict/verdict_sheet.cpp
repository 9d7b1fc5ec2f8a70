#include "widgets/verdict/verdict_sheet.h"

#include <QLabel>
#include <QPainter>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

struct StandingLook {
    Icon icon;
    QColor Colors::* line;
    QColor Colors::* fill;
    QString name;
};

StandingLook lookOf(Standing standing) {
    switch (standing) {
    case Standing::Pass: return {Icon::Holds, &Colors::good, &Colors::goodFill, QObject::tr("Passed")};
    case Standing::WeakPass:
        return {Icon::Warning, &Colors::notice, &Colors::noticeFill, QObject::tr("Passed, with gaps")};
    case Standing::Flaw: return {Icon::Fails, &Colors::bad, &Colors::badFill, QObject::tr("Failed")};
    case Standing::Undecided: break;
    }
    return {Icon::Question, &Colors::quiet, &Colors::window, QObject::tr("Not decided")};
}

class Headline : public QWidget {
public:
    explicit Headline(const VerdictText& text) : look_(lookOf(text.standing)) {
        setAccessibleName(look_.name);
        QBoxLayout* column = makeColumn(this, 2);
        column->addWidget(makeLabel(TextRole::Figure, markup(text.heading)));
        column->addWidget(makeLabel(TextRole::Body, markup(text.summary)));
        followFont(this, [this, column] {
            column->setContentsMargins(iconSide() + 2 * padding, padding / 2, padding, padding);
        });
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(colors().*look_.line);
        painter.setBrush(colors().*look_.fill);
        painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), padding / 2.0, padding / 2.0);
        iconOf(look_.icon, look_.line).paint(&painter, padding, padding / 2, iconSide(), iconSide());
    }

private:
    static constexpr int padding = 10;

    int iconSide() const { return 9 * fontMetrics().height() / 4; }

    StandingLook look_;
};

QWidget* makePropertyRow(const PropertyText& property) {
    const StandingLook look = lookOf(property.status == PropertyStatus::Held     ? Standing::Pass
                                     : property.status == PropertyStatus::Broken ? Standing::Flaw
                                                                                 : Standing::Undecided);
    auto* icon = new IconLabel(iconOf(look.icon, look.line));
    QLabel* text = makeLabel(TextRole::Body, markup(property.text));
    QWidget* row = sideBySide({icon, text}, 6);
    row->layout()->setAlignment(icon, Qt::AlignTop);
    return row;
}

void addList(QBoxLayout* sheet, const QString& heading, const QStringList& items, TextRole role) {
    if (items.isEmpty()) return;
    QString html = "<table cellspacing='0'>";
    for (const QString& item : items) html += "<tr><td>&nbsp;•&nbsp;&nbsp;</td><td>" + markup(item) + "</td></tr>";
    sheet->addWidget(makeLabel(TextRole::Heading, markup(heading)));
    sheet->addWidget(makeLabel(role, html + "</table>"));
}

}  // namespace

QWidget* makeVerdictSheet(const VerdictText& text) {
    QBoxLayout* sheet = makeSheet();
    sheet->addWidget(new Headline(text));
    addList(sheet, QObject::tr("Cautions"), text.cautions, TextRole::Caution);
    if (!text.properties.empty()) sheet->addWidget(makeLabel(TextRole::Heading, QObject::tr("Properties")));
    for (const PropertyText& property : text.properties) sheet->addWidget(makePropertyRow(property));
    addList(sheet, QObject::tr("Not put to the test by this scenario"), text.untested, TextRole::Body);
    addList(sheet, QObject::tr("What this verdict covers"), text.bounds, TextRole::Quiet);
    addList(sheet, QObject::tr("Schedules that others stand for were left out"), text.reductions, TextRole::Quiet);
    sheet->addStretch();
    return sheet->parentWidget();
}

}  // namespace perdix::widgets
