/* A trial is one call of the library, with what leads up to it and a check of what it gave. The
 * tests here run the same trials in one hard place after another. */
#ifndef TRIAL_H
#define TRIAL_H

#include "oracle.h"
#include "support.h"

/* Sides of a world: MEDIUM is enough for threads to share a search, and LARGE a build. */
enum { TINY = 7, SMALL = 11, MEDIUM = 17, LARGE = 41 };

/* The NEARKIN_ENGINE_ constants below this, the automatic choice included. */
enum { CPU_ENGINES = NEARKIN_ENGINE_OCTREE + 1 };

typedef struct Stage Stage;

typedef struct {
    const char *name;
    Kind kind;
    /* Adds to what `stage_trial` has put on the stage. It does not call the library. May be NULL.
     */
    void (*plan)(Stage *);
    /* What is done to the index and the list once `first` is inserted. May be NULL. */
    void (*lead_up)(Stage *);
    /* Makes the call, and allocates nothing itself. */
    nearkin_status (*call)(Stage *);
    /* The print of what the call gave. NULL for a change. */
    uint64_t (*print)(Stage *);
    /* The print by the double loop. If NULL, it is that of a call which nothing disturbed. */
    uint64_t (*expect)(Stage *);
    nearkin_search search;
    /* Which objects a change takes: see `every`. For queries, the most there are; 0 is all. */
    int step;
    double distance;
    /* The grid finds these families by the offsets of a lattice, which other engines do not. */
    bool by_offsets;
} Trial;

struct Stage {
    const Trial *trial;
    /* What the index holds at first, before the call, and after it. */
    World first, before, after;
    World queries, probes;
    nearkin_objects first_batch, batch, probe_batch;
    nearkin_search search;
    uint64_t expected, expected_before, expected_after;

    nearkin_options options;
    nearkin_index *index;
    nearkin_list *list, *other;
    /* Arrays for the call: one number for each object, and room for an output. */
    double *each;
    void *output;
    int64_t output_bytes;
    uint64_t streamed, list_before;
    /* How many calls of a series have succeeded. */
    int64_t done;
};

/* Each table ends with a trial that has no name. */
extern const Trial CHANGES[], SEARCHES[], BONDS[];
/* Counts through all the tables, and gives NULL past their end. */
const Trial *trial_number(int number);

/* For tests that give each trial a single engine. Each `turn` deals them out differently. */
int32_t engine_for(int number, int turn);

/* Makes the inputs, and works out what to expect. */
Stage stage_trial(const Trial *trial, int side);
/* Chooses the engine and the threads of the runs that follow. */
void cast(Stage *stage, int32_t engine, int32_t threads);

/* A run is `begin`, the trial's call, and `conclude`, which takes its status: success or a want of
 * memory. It checks that a failed call did no harm, and then makes it again. */
void begin(Stage *stage);
void conclude(Stage *stage, nearkin_status status);

/* Runs each trial once, with one engine after another. `around` makes the call. */
void run_every_trial(int side, int32_t threads, nearkin_status (*around)(Stage *));

/* For the tables. */
nearkin_status set_period(nearkin_index *index, double period);
uint64_t print_of_list(Stage *stage);
uint64_t print_of_output(Stage *stage);
void search_first(Stage *stage);

#endif
