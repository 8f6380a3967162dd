/* Particles that stay in a file. librho asks for a part of them at a time, as often as it needs
 * to, and so works within its memory. rho_snapshot_stream() makes a stream of any snapshot. */
#ifndef RHO_STREAM_H
#define RHO_STREAM_H

#include "rho/particles.h"

/* Some particles that have the same arrays, such as one type of a snapshot. */
typedef struct rho_stream_block {
  int64_t rows;        /* that requests count in; each holds one particle or none */
  double share;        /* of the rows that hold one, about; rather too high than too low */
  int species;         /* declared, or RHO_UNDECLARED */
  double uniform_mass; /* without `has_masses`; NaN leaves it to ParticleMass */
  bool has_masses, has_lengths;
  bool has_float_positions, has_float_values; /* the second of the masses and the lengths */
} rho_stream_block;

typedef struct rho_stream_request {
  int block;
  rho_range rows;     /* may be empty, and the last request of a pass is */
  bool with_averaged; /* Otherwise those arrays need not be read. */
  int threads;
  rho_progress_callback progress; /* to call on the requesting thread */
  void *user;                     /* for that */
} rho_stream_request;

/* It lasts until the next request. */
typedef struct rho_stream_part {
  rho_particles particles; /* its count and its arrays */
  rho_array labels;        /* the values of SpeciesArray */
  const char *error;       /* after a failure */
} rho_stream_part;

/* A request must give the same particles each time, and on every rank. */
typedef rho_status (*rho_stream_reader)(void *user, const rho_stream_request *request,
                                        rho_stream_part *part);

/* All ranks have the whole stream, and librho divides its rows among them. */
typedef struct rho_stream {
  int block_count;
  const rho_stream_block *blocks; /* [block_count] */
  bool has_labels;
  int averaged_count;             /* as in rho_particles */
  const int *averaged_components; /* likewise */
  double row_bytes;               /* the most memory that the reader takes for each row */
  rho_stream_reader read;
  void *user; /* for that */
} rho_stream;

#endif
