// How models publish what happens. Metrics, series and logs listen; models write no output.
#pragma once

#include <functional>
#include <vector>

namespace plugsim::engine {

template <typename Event>
class Signal {
public:
    void connect(std::function<void(const Event&)> observer) { observers_.push_back(std::move(observer)); }

    void emit(const Event& event) const {
        for (const auto& observer : observers_) {
            observer(event);
        }
    }

private:
    std::vector<std::function<void(const Event&)>> observers_;
};

}  // namespace plugsim::engine
