/* Images that are spread over ranks in any way. All functions are collective. */
#ifndef RHO_GRID_PIECES_H
#define RHO_GRID_PIECES_H

#include "rho/grid.h"

#include "geometry/box.h"

#include <stddef.h>

/* Gives the geometry and extent of the whole image, without values. `name` is for a refusal. */
rho_status rho_whole_of(rho_context *context, const rho_field *piece, const char *name,
                        rho_field *whole);

/* Refuses two images that are not on one grid, with a message that starts with `subject`. */
rho_status rho_check_same_grid(rho_context *context, const rho_field *first,
                               const rho_field *second, const char *subject);

/* Fills `to`, an array over `wanted`, from all ranks' arrays over the boxes that they hold. */
rho_status rho_move_points(rho_context *context, size_t size, const rho_box *held, const void *from,
                           const rho_box *wanted, void *to);

/* The same from a field, into new doubles. */
rho_status rho_fetch_values(rho_context *context, const rho_field *piece, const rho_box *wanted,
                            double **values);

/* The same, where the field comes again after periods[axis] points if that is not 0. */
rho_status rho_fetch_repeated_values(rho_context *context, const rho_field *piece,
                                     const int64_t periods[3], const rho_box *wanted,
                                     double **values);

#endif
