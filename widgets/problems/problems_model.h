#pragma once

#include "core/language/diagnostic.h"
#include "widgets/common/list_view.h"

namespace perdix::widgets {

class Document;

/// The source's errors and warnings, and why steps do not hold.
class ProblemsModel : public ListModel {
    Q_OBJECT

public:
    explicit ProblemsModel(const Document& document);

    const Diagnostic& problem(int row) const { return problems_[row]; }
    /// Notes belong to the problem before them, and do not count.
    int problemCount() const;

private:
    void refresh();

    const Document& document_;
    Diagnostics problems_;
};

}  // namespace perdix::widgets
