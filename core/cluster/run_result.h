// Clients of the released library include this path.
#pragma once

#include "core/deploy/run_result.h"
