// One seed: a sequence of calls, made on the model and on an index for each engine.
#pragma once

#include <optional>

#include "arrays.hpp"
#include "requests.hpp"
#include "rules.hpp"
#include "subject.hpp"

struct Tally {
    long long calls, refused, searches, too_costly, entries;
};

class History {
public:
    History(uint64_t seed, Tally &tally) : random_(seed), world_(random_, model_), tally_(tally) {
        model_.dimension = random_.pick({1, 2, 2, 3, 3, 3});
        model_.first_id = random_.pick({0, 0, 1, 1, 1000, INT32_MAX - world_.population - 20});
        double expansion = random_.pick({0.0, 0.0, 1e-9, 0.3, 4.0});
        // The first and the last differ only in threads and instruction set.
        int32_t twin = random_.below(6);
        for (int32_t k = 0; k <= 6; k++)
            subjects_.emplace_back(model_, (twin + k) % 6, expansion, random_);
        trace("dimension %d, first_id %d, style %d, scale %g\n", model_.dimension, model_.first_id,
              world_.style, world_.scale);
    }

    void run() {
        double boxes = world_.style == World::LATTICE ? 0.05 : 0.6;
        if (random_.chance(boxes)) set_box();
        insert();
        for (int steps = world_.population > 500 ? 7 : 40; steps > 0; steps--) {
            int choice = random_.below(20);
            if (choice < 2 || model_.objects.empty()) insert();
            else if (choice < 6) update();
            else if (choice < 8) remove();
            else if (choice < 10 && random_.chance(boxes)) set_box();
            else search();
        }
    }

private:
    Random random_;
    Model model_;
    World world_;
    Tally &tally_;
    std::list<Subject> subjects_;
    std::optional<Request> latest_;

    // Makes a call on every subject. Returns whether all passed.
    template <class Make> bool on_each(const Expectation &expected, Make make) {
        size_t passed = 0;
        for (Subject &subject : subjects_) {
            subject_name = subject.name.c_str();
            nearkin_status status = make(subject);
            if (!expected.allows(status))
                finding("status %d is not allowed here: %s", status,
                        status ? nearkin_last_error() : "a call passed");
            if (status != NEARKIN_OK) REQUIRE(*nearkin_last_error() != '\0');
            passed += status == NEARKIN_OK;
        }
        if (passed < subjects_.size()) trace("refused: %s\n", nearkin_last_error());
        if (passed % subjects_.size() != 0)
            finding("only some engines refuse: %s", nearkin_last_error());
        tally_.calls++;
        tally_.refused += passed == 0;
        return passed > 0;
    }

    void check_objects() {
        for (Subject &subject : subjects_) {
            subject_name = subject.name.c_str();
            subject.check_holds(model_);
        }
    }

    template <class Change> bool pass_batch(const Batch &batch, Expectation expected, Change change) {
        Arrays arrays(batch, model_.dimension, random_);
        if (!batch.objects.empty() && world_.errs()) {
            arrays.break_description();
            expected.invalid_if(true);
        }
        return on_each(expected, [&](Subject &s) { return change(s.index, &arrays.objects); });
    }

    void insert() {
        Batch batch = world_.newcomers();
        trace("insert", batch);
        if (pass_batch(batch, expect_insert(model_, batch), nearkin_insert)) model_.insert(batch);
        check_objects();
    }

    void update() {
        Batch batch = world_.movers();
        trace("update", batch);
        if (pass_batch(batch, expect_update(model_, batch), nearkin_update)) model_.update(batch);
        check_objects();
    }

    void remove() {
        Batch batch = world_.spoiled({world_.some(random_.chance(0.05)), true});
        trace("remove", batch);
        std::vector<int32_t> ids;
        for (const Object &object : batch.objects) ids.push_back(object.id);
        Expectation expected;
        expected.ids(model_, batch.objects, true);
        if (on_each(expected, [&](Subject &s) {
                return nearkin_remove(s.index, int64_t(ids.size()), ids.data());
            }))
            for (int32_t id : ids) model_.objects.erase(id);
        check_objects();
    }

    // The vectors that are to be ignored hold NaN.
    std::vector<double> numbers_of(const Cell &cell) const {
        std::vector<double> numbers;
        for (int k = 0; k < model_.dimension; k++)
            for (int a = 0; a < model_.dimension; a++)
                numbers.push_back(cell.periodic[k] ? cell.vectors[k][a] : NAN);
        return numbers;
    }

    void set_box() {
        Cell cell = world_.cell();
        trace(cell);
        std::vector<double> numbers = numbers_of(cell);
        auto call = [&](Subject &s) {
            return nearkin_set_box(s.index, numbers.data(), cell.periodic.data());
        };
        if (on_each(expect_cell(model_, cell), call)) model_.cell = cell;
        check_objects();
    }

    // A skin can keep a list only if the search is made again.
    const Request &next_request() {
        auto fits = [&](const auto &array) {
            return array.empty() || array.size() == model_.rows(*latest_);
        };
        bool repeats = latest_ && fits(latest_->horizons) && fits(latest_->types) &&
                       random_.chance(latest_->numbers.skin > 0 ? 0.75 : 0.2);
        if (!repeats) latest_ = draw_request(world_);
        return *latest_;
    }

    void search() {
        const Request &request = next_request();
        trace(request);
        Real images = 0;
        Expectation expected = expect_search(model_, request, images);
        // What a list must hold, and what it holds when it has just been made.
        std::optional<Answer> needed, made;
        try {
            if (expected.may_pass && is_surely_too_far(request)) expected.exceeds_if(true);
            if (expected.may_pass) {
                // Each image costs the library a visit, even if the model finds nothing there.
                Real visits = images * Real(model_.objects.size());
                if (request.has(NEARKIN_NEAREST_IMAGE)) visits *= Real(model_.rows(request));
                if (images < 1e5 * MAX_IMAGES) Allowance{1e7}.spend(visits);
                needed.emplace(model_, request, 0, random_);
                if (request.numbers.skin > 0 && !request.has(NEARKIN_TRIM))
                    made.emplace(model_, request, request.numbers.skin, random_);
            }
        } catch (TooCostly) {
            trace("left out: too costly\n");
            tally_.too_costly++;
            return;
        }
        Arrays queries(request.queries, model_.dimension, random_);
        nearkin_search search = request.search();
        bool passed = on_each(expected, [&](Subject &s) {
            uint64_t before = s.digest();
            nearkin_status status =
                request.call == Call::family ? nearkin_family_search(s.index, &search, s.list)
                : request.call == Call::range
                    ? nearkin_query_range(s.index, &queries.objects, &search, s.list)
                    : nearkin_query_nearest(s.index, &queries.objects, request.k, &search, s.list);
            nearkin_view view = s.view();
            if (status != NEARKIN_OK) {
                REQUIRE(view.rows == 0 || s.digest() == before);
            } else if (needed) {
                REQUIRE(view.rows == needed->rows && (view.rebuilt || search.skin > 0));
                (made && view.rebuilt ? *made : *needed).check(view, 0, made && !view.rebuilt);
            }
            return status;
        });
        if (!passed) return;
        tally_.searches++;
        tally_.entries += needed->entries;
        REQUIRE(subjects_.front().digest() == subjects_.back().digest());
        if (request.call == Call::family && search.skin == 0)
            search_in_other_ways(request, *needed);
    }

    // Whether one horizon for all spans far more images than the limit.
    bool is_surely_too_far(const Request &r) const {
        bool is_plain = r.call != Call::nearest && r.horizons.empty() && r.semi_axes.empty() &&
                        !r.has(NEARKIN_NEAREST_IMAGE | NEARKIN_ROW_RANGE | NEARKIN_STRICT);
        return is_plain && model_.rows(r) > 0 && !model_.objects.empty() &&
               model_.cell.images_in(r.numbers.horizon) > 8 * MAX_IMAGES;
    }

    void search_in_other_ways(const Request &request, const Answer &answer) {
        Subject &subject = *std::next(subjects_.begin(), random_.below(subjects_.size()));
        nearkin_search search = request.search();
        subject_name = subject.name.c_str();
        uint32_t plain =
            NEARKIN_SORTED | NEARKIN_ANY_ORDER | NEARKIN_HALF | NEARKIN_STRICT | NEARKIN_NEAREST_IMAGE;
        if (request.has(NEARKIN_SORTED) && !request.has(~plain)) {
            trace("find_families\n");
            Batch all{model_.by_id(), true};
            for (const Object &object : all.objects) {
                all.has_radii |= object.radius > 0;
                all.has_half_widths |= object.half_widths != Vector{};
            }
            subject.check_one_call(Arrays(all, model_.dimension, random_).objects,
                                   numbers_of(model_.cell).data(), model_.cell.periodic.data(),
                                   search, answer);
        }
        // A stream counts as use, and the twins must be used alike.
        if (random_.chance(0.3) && subject.options.engine != subjects_.front().options.engine) {
            trace("family_stream\n");
            subject.check_stream(search, 1 + subject.view().entries / random_.from(1, 9), answer);
        }
    }
};
