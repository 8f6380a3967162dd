/* The rows of a table to a track for each member. */
#ifndef RHO_TRACKS_H
#define RHO_TRACKS_H

#include "rho/array.h"
#include "rho/context.h"

typedef struct rho_track_table {
  int64_t row_count;     /* of each array */
  rho_array position[3]; /* z is optional */
  rho_array member;      /* a number that names each row's member */
  rho_array order;       /* optional: a time; otherwise a track's rows keep their order */
  /* Where x and y can be a longitude and a latitude and the tracks meet the date line, x goes on
   * past it, and all tracks start on one side. */
  bool unwraps_longitude;
} rho_track_table;

typedef struct rho_tracks {
  int64_t count;   /* of members */
  double *members; /* [count]: their numbers, rising */
  int64_t *starts; /* [count + 1]: where each one's points start */
  double *points;  /* [starts[count]][3] */
  int64_t *rows;   /* [starts[count]]: that each comes from */
} rho_tracks;

/* Leaves out rows whose position is not finite, or is like a blank cell's, with a warning. Each
 * rank takes its own rows by themselves. Collective. */
RHO_API rho_status rho_make_tracks(rho_context *context, const rho_track_table *table,
                                   rho_tracks *tracks);

RHO_API void rho_tracks_free(rho_tracks *tracks);

/* Whether xmin, xmax, ymin and ymax can be those of longitudes and latitudes in degrees. */
RHO_API bool rho_bounds_may_be_degrees(const double bounds[4]);

#endif
