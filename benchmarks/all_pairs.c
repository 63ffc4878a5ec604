/* The 2-OV baseline: test every pair, vectorised, in cache-sized blocks, on every core. */
#include <stdint.h>

enum { BLOCK = 2048 };

uint64_t count_pairs(const uint64_t *a, int64_t na, const uint64_t *b, int64_t nb) {
    uint64_t total = 0;
#pragma omp parallel for reduction(+ : total) schedule(dynamic)
    for (int64_t start = 0; start < nb; start += BLOCK) {
        int64_t end = start + BLOCK < nb ? start + BLOCK : nb;
        for (int64_t i = 0; i < na; i++)
            for (int64_t j = start; j < end; j++) total += (a[i] & b[j]) == 0;
    }
    return total;
}
