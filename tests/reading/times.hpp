// Instants for tests, built by calendar arithmetic.
#pragma once

#include "engine/time.hpp"

namespace plugsim::tests {

inline Time utc(int year, int month, int day, Duration time_of_day = {}) {
    return std::chrono::sys_days{std::chrono::year{year} / month / day} + time_of_day;
}

inline WallTime wall(int year, int month, int day, Duration time_of_day = {}) {
    return WallTime{utc(year, month, day, time_of_day).time_since_epoch()};
}

}  // namespace plugsim::tests
