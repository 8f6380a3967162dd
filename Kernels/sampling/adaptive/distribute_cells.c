#include "parallel/blocks.h"
#include "parallel/send_queue.h"
#include "sampling/adaptive/patches.h"

/* The work of a cell goes with its points, and is at least about that of one. */
static rho_weighted_point weigh(const rho_domain *domain, const rho_domain_cell *cell) {
  rho_cell_shape shape;
  rho_weighted_point point = {.weight = 1};
  rho_shape_of(domain, cell, &shape);
  rho_shape_centre(&shape, point.x);
  double radius = 0;
  for (int i = 0; i < shape.corner_count; i++)
    radius += rho_radius_at(domain, shape.corners[i]) / shape.corner_count;
  point.weight += shape.measure / pow(radius, domain->axes);
  return point;
}

static rho_weighted_point point_at(const void *points, int64_t i) {
  return ((const rho_weighted_point *)points)[i];
}

typedef struct moved_cell {
  rho_domain_cell cell;
  rho_wedge wedge;
} moved_cell;

rho_status rho_distribute_cells(rho_patch_sampler *sampler, rho_domain_cells *cells) {
  rho_context *context = sampler->context;
  rho_domain *domain = &sampler->domain;
  rho_weighted_point *weighed;
  RHO_NEW(context, weighed, cells->count);
  for (int64_t i = 0; i < cells->count; i++)
    weighed[i] = weigh(domain, &cells->items[i]);
  rho_blocks blocks;
  RHO_TRY(rho_blocks_of_items(context, point_at, weighed, cells->count, &blocks));
  rho_send_queue queue = {sizeof(moved_cell)};
  for (int64_t i = 0; i < cells->count; i++) {
    moved_cell moved = {cells->items[i]};
    if (!domain->solid)
      moved.wedge = domain->wedges[moved.cell.wedge];
    RHO_TRY(rho_pack_copy(context, &queue, rho_block_of(&blocks, weighed[i].x), &moved));
  }
  rho_release(context, weighed);
  rho_message_buffer received;
  RHO_TRY(rho_send_queued(context, &queue, 1, &received));
  const moved_cell *moved = received.items;
  rho_wedge *wedges;
  RHO_NEW(context, wedges, domain->solid ? 0 : received.count);
  RHO_RESERVE(context, *cells, received.count);
  cells->count = received.count;
  for (int64_t i = 0; i < received.count; i++) {
    cells->items[i] = moved[i].cell;
    if (!domain->solid) {
      wedges[i] = moved[i].wedge;
      cells->items[i].wedge = i;
    }
  }
  domain->wedges = wedges;
  rho_buffer_release(context, &received);
  return RHO_OK;
}
