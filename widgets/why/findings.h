#pragma once

#include <QWidget>
#include <functional>
#include <vector>

#include "widgets/common/parts.h"
#include "widgets/why/reasoning.h"

namespace perdix::widgets {

/// What a judgement found. For a step that holds: each condition that is relevant to the program, with its evidence.
/// For a refusal: the few places that stand in the way, with the other reasons behind a button.
class Findings : public QWidget {
    Q_OBJECT

public:
    Findings(const Judgement& judgement, const Variant& judgedOn);

signals:
    /// The user wants to see the rules that decide something. They are rules of the variant that was judged.
    void rulesChosen(const std::vector<perdix::RuleRef>& rules, bool met);

private:
    void addRefusal(QBoxLayout* column);
    void addCondition(QBoxLayout* column, Condition condition);
    /// With `met` unset the line has no mark, and is indented instead.
    void addLine(QBoxLayout* column, std::optional<bool> met, TextRole role, const QString& text,
                 const std::vector<RuleRef>& rules);
    /// A button that gives way to what `fill` adds.
    void addMore(QBoxLayout* column, const QString& text, std::function<void(QBoxLayout*)> fill);

    Judgement judgement_;
    Variant variant_;
};

}  // namespace perdix::widgets
