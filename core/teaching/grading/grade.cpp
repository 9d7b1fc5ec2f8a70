#include "core/teaching/grading/grade.h"

#include <fmt/format.h>

#include "core/language/csv.h"

namespace perdix::teaching {

const CheckResult& Grade::worst() const {
    for (const GradeStatus status : {GradeStatus::Error, GradeStatus::Fail, GradeStatus::Undecided}) {
        if (const auto found = std::ranges::find(checks, status, &CheckResult::status); found != checks.end())
            return *found;
    }
    return checks.front();
}

std::string Grade::reason() const {
    if (checks.size() == 1 || status() == GradeStatus::Error) return worst().reason;
    if (status() == GradeStatus::Pass) return fmt::format("It passes all {} checks.", checks.size());
    return fmt::format("“{}”: {}", worst().name, worst().reason);
}

int Grade::score() const {
    int sum = 0;
    for (const CheckResult& check : checks) sum += check.status == GradeStatus::Pass ? check.points : 0;
    return sum;
}

int Grade::fullScore() const {
    int sum = 0;
    for (const CheckResult& check : checks) sum += check.points;
    return sum;
}

std::string toCsv(const std::vector<Grade>& grades) {
    std::string csv = "file,status,score,out_of,reason";
    for (const CheckResult& check : grades.front().checks) csv += ',' + language::textCell(check.name);
    for (const Grade& grade : grades) {
        csv += fmt::format("\r\n{},{},{},{},{}", language::textCell(grade.file.string()),
                           language::spell(gradeSpellings, grade.status()), grade.score(), grade.fullScore(),
                           language::textCell(grade.reason()));
        for (const CheckResult& check : grade.checks)
            csv.append(",").append(language::spell(gradeSpellings, check.status));
    }
    return csv + "\r\n";
}

}  // namespace perdix::teaching
