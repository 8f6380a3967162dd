/* The masses that a text file gives only by way of something else. */
#ifndef RHO_COMMON_WEIGHING_H
#define RHO_COMMON_WEIGHING_H

#include "common/atom_names.h"

typedef struct rho_weight {
  double mass; /* NaN if it is unknown */
  rho_text name;
  bool is_doubtful;
  int64_t number; /* that a label is, where it may be an atomic number or a type; else 0 */
} rho_weight;

/* From the fields of one row. `places` says which of them the format has chosen. */
typedef rho_weight rho_weigher(const rho_text *fields, const int places[2]);

rho_weight rho_weight_of(rho_text name, rho_element_guess guess);

/* By a field that should be a symbol, and by one that is an atom's name. Both may be numbers. */
rho_weigher rho_weigh_by_symbol, rho_weigh_by_name;
rho_weigher rho_weigh_by_atomic_number;

enum { RHO_LISTED_NAMES = 8 };

typedef struct rho_name_list {
  int count;
  rho_weight examples[RHO_LISTED_NAMES];
} rho_name_list;

/* Of some rows. It starts zeroed. */
typedef struct rho_census {
  rho_labels_seen seen;
  int64_t doubtful_atoms;
  rho_name_list unknown, doubtful;
} rho_census;

/* Returns the mass to store. */
double rho_count_weight(rho_weight weight, rho_census *census);
void rho_join_census(const rho_census *later, rho_census *census);

void rho_join_labels(const rho_labels_seen *more, rho_labels_seen *seen);

bool rho_labels_give_masses(const rho_labels_seen *seen);

/* Says what was assumed, where `all` that has been seen decides. Only the census of a whole step
 * has counts that are worth giving. */
void rho_report_census(rho_snapshot *snapshot, const rho_census *census, const rho_labels_seen *all,
                       bool is_whole);

#endif
