/* An input whose particles come from a stream holds none, and is gone through a part at a time.
 * Its `particles` only tell which arrays the parts have, and of what type. */
#ifndef RHO_POINTS_STREAMING_PASSES_H
#define RHO_POINTS_STREAMING_PASSES_H

#include "rho/stream.h"

#include "points/input.h"

/* What the first whole pass over a block has found, over all ranks. */
typedef struct rho_block_tally {
  bool is_known;
  rho_bounds bounds;
  long double mass;
  int64_t total, skipped;
} rho_block_tally;

/* An input owns a copy of this, but the tallies are shared with the inputs that are made from it.
 */
typedef struct rho_streaming {
  const rho_stream *stream;
  double particle_mass;     /* of the blocks that leave it open */
  rho_periodicity periodic; /* as it was given */
  rho_block_tally *tallies; /* [blocks] */
  const bool *blocks;       /* [blocks]: those that the input has */
  bool has_label;           /* Of those blocks it has only the particles with this one. */
  double label;
  /* Optional: says for each particle of a chunk whether the input has it. */
  void (*filter)(const void *data, const rho_chunk *chunk, bool *is_kept);
  const void *filter_data;
  /* Optional and collective: turns the averaged arrays of a part into the input's channels. */
  rho_status (*expand)(rho_context *context, void *data, int block, rho_input *part);
  void *expand_data;
} rho_streaming;

/* A part has its own count, total and mass, and the bounds of the whole. */
typedef struct rho_part {
  rho_input input;
  rho_array labels;
  rho_bounds own_bounds; /* over all ranks */
  bool ends_pass;        /* A visitor may set it, on all ranks alike. */
} rho_part;

typedef rho_status rho_part_function(void *data, rho_part *part);

typedef struct rho_pass {
  rho_part_function *visit; /* collective; all that it allocates is freed after each part */
  void *data;
  double share; /* of the progress that is left */
  bool with_averaged;
  double bytes;         /* that it takes for each particle */
  double fitting_count; /* of particles in a part, if more than usual would be faster */
  bool may_end_early;   /* so the first parts are small */
} rho_pass;

/* Collective: visits the parts of a streamed input, or any other input once. */
rho_status rho_for_each_part(rho_context *context, const rho_input *input, const rho_pass *pass);

/* Collective: the bytes that each rank may plan with. */
rho_status rho_find_budget(rho_context *context, double *bytes);

/* Refuses a job for which that is too little. */
rho_status rho_refuse_budget(rho_context *context, double bytes);

/* Gives a streamed input its own copy to change. */
rho_status rho_own_streaming(rho_context *context, rho_input *input, rho_streaming **streaming);

#endif
