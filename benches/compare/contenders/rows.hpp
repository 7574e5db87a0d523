// A neighbour list for the peers that bring none of their own.
#pragma once

#include "harness/answer.hpp"

#include <vector>

class Rows {
public:
    /// Keeps the memory.
    void clear() {
        ids_.clear();
        ends_.clear();
        used_ = 0;
    }

    /// Takes the outcome of the pair test, which no branch predictor could learn.
    void push_if(bool hit, int32_t member) {
        if (used_ == members_.size()) [[unlikely]]
            members_.resize(2 * used_ + 1024);
        members_[used_] = member;
        used_ += hit;
    }

    void end_row(int32_t id) {
        ids_.push_back(id);
        ends_.push_back(used_);
    }

    void add_to(Answer &answer) const {
        for (size_t row = 0, first = 0; row < ids_.size(); first = ends_[row++]) {
            answer.add_row(ids_[row], {members_.data() + first, ends_[row] - first});
        }
    }

    Answer answer() const {
        Answer answer;
        add_to(answer);
        return answer;
    }

private:
    std::vector<int32_t> ids_, members_;
    std::vector<size_t> ends_;
    size_t used_ = 0;
};
