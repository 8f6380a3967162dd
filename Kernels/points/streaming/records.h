/* Particles of a stream as records in memory or in a scratch file. A record has the position as it
 * was given, and only those values that vary, in floats if that loses nothing. */
#ifndef RHO_POINTS_STREAMING_RECORDS_H
#define RHO_POINTS_STREAMING_RECORDS_H

#include "points/streaming/passes.h"

typedef struct rho_record_layout {
  rho_type type;
  int mass, length, averaged; /* the places among the numbers, or 0 */
  int width;
  int64_t size; /* in bytes */
} rho_record_layout;

rho_record_layout rho_layout_of(const rho_input *streamed);

/* Writes particle ids[i] of a part as record places[i]. */
void rho_write_records(const rho_record_layout *layout, const rho_input *part, const int64_t *ids,
                       const int64_t *places, int count, void *records);

/* Makes an input in memory of this rank's usable `records` of a streamed one. */
rho_status rho_view_records(rho_context *context, const rho_input *streamed, const void *records,
                            int64_t count, rho_input *input);

/* Collective: reads all of a streamed input into memory, and makes it an input like any other. */
rho_status rho_load_input(rho_context *context, rho_input *input);

#endif
