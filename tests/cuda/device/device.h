/* The tests that only a device can show. They suit any GPU, and make one program. */
#ifndef DEVICE_H
#define DEVICE_H

#include "../gpu.h"

#define HORIZON 0.15
enum { EVERYTHING = NEARKIN_SORTED | NEARKIN_SHIFTS | NEARKIN_DISTANCES | NEARKIN_VECTORS };

/* Searches within HORIZON, and holds the result against the model. */
void check_index(nearkin_index *index, nearkin_list *list, const model *spheres, uint32_t flags);
nearkin_index *filled_from_the_device(const model *spheres);

void test_arrays(void);
void test_history(void);
void test_contexts(void);
void test_refusals(void);

#endif
