#pragma once

#include <QSyntaxHighlighter>

namespace perdix::widgets {

/// Colours Dedalus by the core's own tokens, in the current theme.
class Highlighter : public QSyntaxHighlighter {
public:
    using QSyntaxHighlighter::QSyntaxHighlighter;

protected:
    void highlightBlock(const QString& text) override;
};

}  // namespace perdix::widgets
