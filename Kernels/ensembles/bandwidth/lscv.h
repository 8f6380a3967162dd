/* Least-squares cross-validation. Both terms of its score are sums over pairs of surface points,
 * so one histogram of their distances serves every sigma. One point of a pair is a probe, of which
 * there are a few thousand; the others are spread ever more thinly the farther they are from it. */
#ifndef RHO_ENSEMBLES_BANDWIDTH_LSCV_H
#define RHO_ENSEMBLES_BANDWIDTH_LSCV_H

#include "ensembles/triangles.h"

#include <string.h>

typedef struct rho_probe {
  double x[3], mass;
  int64_t member;
  uint64_t priority;
} rho_probe;

/* Collective: gives every rank the same probes, whose masses sum to 1. */
rho_status rho_choose_probes(rho_context *context, const rho_triangles *triangles,
                             rho_probe **probes, int64_t *count);

/* A bin is the top bits of the squared distance over the squared diagonal of the surfaces' box. */
enum {
  RHO_PAIR_OCTAVES = 50,
  RHO_PAIR_BITS = 6,
  RHO_PAIR_BINS = RHO_PAIR_OCTAVES << RHO_PAIR_BITS
};
enum { RHO_FIRST_PAIR_BIN = (1025 << RHO_PAIR_BITS) - RHO_PAIR_BINS };

RHO_INLINE int64_t rho_pair_bin(double squared) {
  int64_t bits;
  memcpy(&bits, &squared, sizeof bits);
  return rho_max_index((bits >> (52 - RHO_PAIR_BITS)) - RHO_FIRST_PAIR_BIN, 0);
}

RHO_INLINE double rho_pair_bin_centre(int64_t bin) {
  const int64_t bits = (2 * (bin + RHO_FIRST_PAIR_BIN) + 1) << (51 - RHO_PAIR_BITS);
  double squared;
  memcpy(&squared, &bits, sizeof squared);
  return squared;
}

/* The product of the masses, of all pairs and of those from two members; the latter over the mass
 * that remains without the probe's member. */
typedef struct rho_pair_masses {
  double all, left_out;
} rho_pair_masses;

typedef struct rho_scored_probe {
  rho_pair_masses masses;
  int64_t member;
  double x[3];
} rho_scored_probe;

/* For a sigma for each axis, the histogram is [z][y][x] over the squared offsets along them, in the
 * last of those bins, joined to two for an octave. */
enum { RHO_AXIS_BINS = 64, RHO_AXIS_SHIFT = RHO_PAIR_BITS - 1 };
enum { RHO_FIRST_AXIS_BIN = (RHO_PAIR_BINS >> RHO_AXIS_SHIFT) - RHO_AXIS_BINS };

RHO_INLINE int64_t rho_axis_bin(double squared) {
  return rho_max_index((rho_pair_bin(squared) >> RHO_AXIS_SHIFT) - RHO_FIRST_AXIS_BIN, 0);
}

/* Finds the best kernel for a histogram, and returns its widest sigma in diagonals. */
typedef double rho_bandwidth_search(void *data, const rho_pair_masses *histogram);

/* Collective: makes histograms that resolve distances down to about `finest`, and searches each,
 * until one is accurate as far as its own kernel reaches. That one stays. */
rho_status rho_search_pairs(rho_context *context, const rho_triangles *triangles, double finest,
                            bool by_axis, rho_bandwidth_search *search, void *data);

RHO_INLINE double rho_triangles_diagonal(const rho_triangles *triangles) {
  return sqrt(rho_squared_distance(triangles->bounds.low, triangles->bounds.high));
}

/* The score as a function of one sigma, but for a constant factor. */
typedef struct rho_score_curve {
  const rho_pair_masses *masses;
  const double *squares; /* of the distances, rising */
  int count;
  int axes, varied; /* that the kernel has, and that have this sigma */
} rho_score_curve;

double rho_score(const rho_score_curve *curve, double sigma);

/* The sigma of the least score, and the end of the search that it lies at: -1, 0 for none, or 1. */
typedef struct rho_minimum {
  double sigma;
  int end;
} rho_minimum;
rho_minimum rho_minimise_score(const rho_score_curve *curve, double narrowest, double widest);

/* Pairs are counted across half a period, which serves sigmas up to this share of one. */
#define RHO_WIDEST_IN_PERIOD 0.125

typedef struct rho_bandwidth_choice {
  double least[3];    /* of the sigmas */
  bool warns_of_ends; /* of the search */
  /* These are set: */
  double sigmas[3];
  bool is_at_end;
} rho_bandwidth_choice;

/* These are collective, and set the result's table of scores. The first gives all axes the same
 * sigma. */
rho_status rho_choose_bandwidth(rho_context *context, const rho_triangles *triangles,
                                rho_bandwidth_choice *choice, rho_surface_result *result);
rho_status rho_choose_bandwidths(rho_context *context, const rho_triangles *triangles,
                                 rho_member_weights weights, rho_bandwidth_choice *choice,
                                 rho_surface_result *result);

#endif
