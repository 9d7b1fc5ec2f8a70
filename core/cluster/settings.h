// Clients of the released library include this path.
#pragma once

#include "core/measure/settings.h"
