/* Opening a streamed input. In a box that is periodic on every axis, a grid's place does not depend
 * on the particles, so their survey waits for the pass that deposits them. Until then the input has
 * the box as its bounds, an estimate as its total, and no mass. */
#ifndef RHO_POINTS_STREAMING_SURVEY_H
#define RHO_POINTS_STREAMING_SURVEY_H

#include "points/streaming/passes.h"

/* The `particles` of an input that has the flagged `blocks` of a stream, or all if that is NULL. */
rho_particles rho_stream_likeness(const rho_stream *stream, const bool *blocks,
                                  double particle_mass);

/* Collective: rho_input_open(), or with a `stream` the same for that, whose likeness the
 * `particles` are. Arrays that have been taken out of those are not used. */
rho_status rho_input_open_any(rho_context *context, const rho_stream *stream,
                              const rho_particles *particles, const rho_periodicity *periodic,
                              const double frame[3][3], rho_input *input);

/* Collective: surveys some `blocks` of a streamed input, and of those only the particles with the
 * `label` if that is not NULL. A total of up to `enough` is exact. */
rho_status rho_input_select_streamed(rho_context *context, const rho_input *whole,
                                     const bool *blocks, const double *label, int64_t enough,
                                     rho_input *input);

/* Collective: completes the survey of an input from rho_input_open_any(). */
rho_status rho_complete_survey(rho_context *context, rho_input *input);

#endif
