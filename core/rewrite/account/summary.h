// The one sentence with which the account of a step opens.
#pragma once

#include "core/rewrite/account/conflict.h"

namespace perdix::rewrite {

std::string summaryOfSuccess(const Analyses& analyses, const Judgement& judgement);
std::string summaryOfRefusal(const CheckedProgram& program, const Judgement& judgement, const Conflict& conflict);

}  // namespace perdix::rewrite
