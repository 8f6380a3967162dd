/* Some of a snapshot's particles, read into memory or streamed: librho_readers. */
#ifndef RHO_SELECTION_H
#define RHO_SELECTION_H

#include "rho/readers.h"

/* It starts with all particles, and its values are checked when it is used. */
typedef struct rho_selection rho_selection;

/* Returns NULL when out of memory. */
RHO_API rho_selection *rho_selection_create(void);
RHO_API void rho_selection_free(rho_selection *selection);

/* Keeps the particles from xmin up to, but without, xmax, and so on. The region may reach through
 * the faces of a periodic box, and the particles are then moved to their images in it. The frame
 * repeats only along the axes on which the region is a period long or more, and there its box is
 * moved into the region. */
RHO_API void rho_selection_set_region(rho_selection *selection, const double region[6]);

/* Keeps each particle with this chance, by a hash of its place in the file, and divides Mass by it.
 */
RHO_API void rho_selection_set_fraction(rho_selection *selection, double fraction);

/* For a preview. Where there would be more than `most` particles over all parts, a read keeps one
 * in every so many, and scales Mass up. Of a large file it takes short runs, and skips the rest.
 * 0 is no limit, and a stream has none. */
RHO_API void rho_selection_set_limit(rho_selection *selection, int64_t most);

/* For a caller that heeds rho_selection_cell(). Otherwise, and with a region, a triclinic cell is
 * not periodic. With it, the frame's box gives that cell's corner and the lengths of its edges. */
RHO_API void rho_selection_take_cells(rho_selection *selection);

/* Whether the step repeats in a triclinic cell. If so, `edges` gets its three edges. With
 * aligned atoms, ask after the step has been read or described. */
RHO_API bool rho_selection_cell(const rho_selection *selection, const rho_snapshot *snapshot,
                                int64_t step, double edges[9]);

/* As rho_snapshot_read(). The parts are about even. `share` gets the chance that a particle in the
 * region had to be kept. */
RHO_API rho_status rho_snapshot_read_selection(rho_snapshot *snapshot,
                                               const rho_read_options *options,
                                               const rho_selection *selection, double *share,
                                               rho_frame *frame);

/* Gives the frame that all parts together would have without a limit, but with no values, and with
 * counts that may be estimates. Only a selection without a limit has the box surveyed for that. */
RHO_API rho_status rho_snapshot_describe(rho_snapshot *snapshot, const rho_read_options *options,
                                         const rho_selection *selection, rho_frame *frame);

/* Of the values that such a frame stands for. */
RHO_API double rho_frame_bytes(const rho_frame *frame);

/* Whether one of its files has been replaced or written to, so that it must be opened again. A
 * trajectory may grow, though only its earlier steps are known. */
RHO_API bool rho_snapshot_has_changed(const rho_snapshot *snapshot);

/* The value that a header gives to all particles of a type, or NaN. It need not be read. */
RHO_API double rho_snapshot_constant(const rho_snapshot *snapshot, int type, int array);

/* The arrays of a stream, by their names. NULL and "" are none. */
typedef struct rho_stream_arrays {
  const char *mass, *smoothing_length, *labels;
  bool may_lack_lengths; /* A type without smoothing lengths then has 0. */
  int averaged_count;
  const char *const *averaged; /* [averaged_count]; a type without one of them has NaN */
} rho_stream_arrays;

/* Makes a stream of the options' step and types, with a block for each type that has particles. It
 * is for one call at a time, and the snapshot must outlive it. rho_snapshot_warnings() then gathers
 * those of its requests. */
RHO_API rho_status rho_snapshot_stream(rho_snapshot *snapshot, const rho_read_options *options,
                                       const rho_selection *selection,
                                       const rho_stream_arrays *arrays, rho_stream **stream);
RHO_API void rho_snapshot_stream_free(rho_stream *stream);

#endif
