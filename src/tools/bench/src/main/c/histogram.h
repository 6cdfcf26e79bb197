#pragma once
#include <stdint.h>

enum { BUCKET_US = 100, BUCKETS = 50000 };

typedef struct {
    long total, counts[BUCKETS];
} Histogram;

static inline void record(Histogram *histogram, int64_t us) {
    histogram->counts[us / BUCKET_US < BUCKETS ? us / BUCKET_US : BUCKETS - 1]++;
    histogram->total++;
}

// -1 without samples.
static inline double percentile_ms(const Histogram *histogram, double share) {
    long seen = 0;
    for (int i = 0; i < BUCKETS && histogram->total; i++) {
        seen += histogram->counts[i];
        if (seen >= histogram->total * share) return (i + 0.5) * BUCKET_US / 1000;
    }
    return -1;
}
