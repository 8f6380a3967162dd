/* The closed form on a tile of the grid, over the part of each row that a triangle reaches. */
#include "base/tasks.h"
#include "ensembles/integrals/closed_form.h"
#include "ensembles/integrals/integrator.h"

/* `at` is the row's point 0 in the facet's frame, and `row` is where that point would be stored. */
static void deposit_row(const rho_integrator *integrator, const rho_facet *facet,
                        const double at[3], const double step[3], const rho_box *box, double *row) {
  const double reach = integrator->reach;
  double span[2] = {(double)box->low[0], (double)box->high[0] - 1};
  rho_limit_span(at[2], step[2], -reach, reach, span);
  rho_limit_span(at[0], step[0], -reach, facet->length + reach, span);
  rho_limit_span(at[1], step[1], -reach, facet->height + reach, span);
  for (int i = 1; i < 3 && facet->height >= RHO_THIN_HEIGHT && span[0] <= span[1]; i++) {
    const double *along = facet->edges[i].along;
    rho_limit_span(rho_inside_edge(facet, i, rho_splat(at[0]), rho_splat(at[1]))[0],
                   step[1] * along[0] - step[0] * along[1], -reach, facet->length + reach, span);
  }
  for (int64_t x = rho_ceil_index(span[0]); (double)x <= span[1]; x += RHO_LANES) {
    const rho_vector index = rho_ramp() + (double)x;
    const rho_vector points[3] = {at[0] + index * step[0], at[1] + index * step[1],
                                  at[2] + index * step[2]};
    const rho_vector density = rho_facet_density(facet, &integrator->quadrature, reach, points);
    double *to = row + (x - box->low[0]);
    rho_store(to, rho_load(to) + rho_if_less(rho_splat(span[1]), index, rho_splat(0), density));
  }
}

static void deposit_facet(const rho_integrator *integrator, const rho_facet *facet,
                          const rho_box *box, const rho_view *view) {
  double steps[3][3]; /* along each axis of the grid, in the facet's frame */
  for (int axis = 0; axis < 3; axis++)
    for (int i = 0; i < 3; i++)
      steps[axis][i] = rho_dot(facet->frame[i],
                               (double[3]){integrator->steps[0][axis], integrator->steps[1][axis],
                                           integrator->steps[2][axis]});
  for (int64_t z = box->low[2]; z < box->high[2]; z++)
    for (int64_t y = box->low[1]; y < box->high[1]; y++) {
      double at[3];
      for (int i = 0; i < 3; i++)
        at[i] = (double)y * steps[1][i] + (double)z * steps[2][i] -
                rho_dot(facet->frame[i], facet->origin);
      deposit_row(integrator, facet, at, steps[0], box,
                  rho_view_row(view, y - box->low[1], z - box->low[2]));
    }
}

rho_status RHO_VARIANT(rho_deposit_tile)(const rho_integrator *integrator,
                                         const rho_binned_triangles *binned, int64_t task,
                                         const rho_box *box, rho_integration_workspace *workspace) {
  const int64_t row = RHO_TILE_LENGTH + 8;
  const rho_view tile = {workspace->tile, row, row * RHO_TILE_SIDE};
  memset(tile.values, 0, (size_t)(tile.plane * rho_box_size(box, 2)) * sizeof(double));
  for (int64_t i = binned->tasks.items[task]; i < binned->tasks.items[task + 1]; i++) {
    const rho_box reached = rho_integrator_box(integrator, rho_binned_triangle(binned, i)),
                  part = rho_box_overlap(&reached, box);
    const rho_view view = rho_view_within(&tile, box, &part);
    const rho_facet facet = rho_facet_of(rho_binned_triangle(binned, i));
    deposit_facet(integrator, &facet, &part, &view);
    RHO_TRY(rho_poll(integrator->context));
  }
  return workspace->receive(workspace->receiver, &tile, box);
}
