#pragma once

#include "core/editing/fix.h"
#include "core/language/diagnostic.h"
#include "widgets/common/latest_job.h"
#include "widgets/common/list_view.h"

namespace perdix::widgets {

class Document;

/// The source's errors and warnings, each with its fixes below it, and why steps do not hold.
class ProblemsModel : public ListModel {
    Q_OBJECT

public:
    explicit ProblemsModel(const Document& document);

    const Diagnostic& problem(int row) const { return problems_[lines_[row].problem]; }
    /// Null if the row is the problem itself.
    const editing::Fix* fix(int row) const { return lines_[row].fix ? &*lines_[row].fix : nullptr; }
    /// Notes belong to the problem before them, and do not count.
    int problemCount() const;

private:
    struct Line {
        std::size_t problem = 0;
        std::optional<editing::Fix> fix;
    };

    void refresh();
    /// There is a list of fixes for each of the first so many problems.
    void list(const std::vector<std::vector<editing::Fix>>& fixes);

    const Document& document_;
    Diagnostics problems_;
    std::vector<Line> lines_;
    LatestJob fixing_;
};

}  // namespace perdix::widgets
