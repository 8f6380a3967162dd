#include "voronoi/delaunay.h"

#include "base/tasks.h"
#include "geometry/span.h"
#include "voronoi/qhull.h"

#include <libqhull_r/qset_r.h>

typedef struct triangulation {
  rho_context *context;
  const rho_points *points;
  rho_delaunay_block *blocks;
} triangulation;

typedef struct block_reader {
  rho_context *context;
  uint16_t *particle_of; /* for each of Qhull's points */
  int sites;
  uint64_t *edges; /* a bit for each ordered pair of particles */
} block_reader;

enum { WORDS = RHO_DELAUNAY_BLOCK / 64 };

static rho_status read_edges(qhT *qh, void *data) {
  const block_reader *reader = data;
  for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
    const int vertices = facet->upperdelaunay ? 0 : qh_setsize(qh, facet->vertices);
    for (int pair = 0; pair < vertices * vertices; pair++) {
      const int from = qh_pointid(qh, SETelemt_(facet->vertices, pair / vertices, vertexT)->point);
      const int to = qh_pointid(qh, SETelemt_(facet->vertices, pair % vertices, vertexT)->point);
      if (from == to || from >= reader->sites || to >= reader->sites)
        continue;
      const int row = reader->particle_of[from], column = reader->particle_of[to];
      reader->edges[row * WORDS + column / 64] |= UINT64_C(1) << (column % 64);
    }
  }
  return RHO_OK;
}

/* Joggling makes lattices and spheres as easy as any input; the cells are cut by the true
 * positions. Where Qhull still fails there are no neighbours, and the cells find their own. */
static rho_status find_edges(const rho_points *points, int64_t first, int64_t count,
                             block_reader *reader) {
  static const char *const options[] = {"d QJ Qbb", NULL};
  double *sites;
  RHO_NEW(reader->context, sites, 3 * count);
  for (int64_t i = 0; i < count; i++) {
    double *site = sites + 3 * reader->sites;
    rho_point_at(points, first + i, site);
    reader->particle_of[reader->sites] = (uint16_t)i;
    reader->sites += i == 0 || rho_squared_distance(site, site - 3) > 0;
  }
  rho_span span;
  rho_span_points(sites, reader->sites, 0, &span);
  bool succeeded;
  if (span.dimension >= 2 && reader->sites > span.dimension + 1) {
    for (int i = 0; i < 3 * reader->sites; i++)
      sites[i] /= rho_bounds_longest_side(&span.bounds);
    RHO_TRY(rho_run_qhull(reader->context, sites, reader->sites, span.dimension, options,
                          read_edges, reader, &succeeded));
  }
  rho_release(reader->context, sites);
  return RHO_OK;
}

static rho_status triangulate(void *data, int64_t task, int thread) {
  (void)thread;
  const triangulation *job = data;
  rho_context *context = job->context;
  rho_delaunay_block *block = &job->blocks[task];
  const int64_t first = task * RHO_DELAUNAY_BLOCK,
                count = rho_min_index(RHO_DELAUNAY_BLOCK, job->points->count - first);
  block_reader reader = {.context = context};
  RHO_NEW(context, reader.particle_of, count);
  RHO_NEW(context, reader.edges, count * WORDS);
  RHO_NEW(context, block->starts, count + 1);
  RHO_TRY(find_edges(job->points, first, count, &reader));
  RHO_LIST(uint16_t) neighbors = {0};
  for (int64_t word = 0; word < count * WORDS; word++) {
    for (uint64_t bits = reader.edges[word]; bits; bits &= bits - 1)
      RHO_PUSH(context, neighbors, (uint16_t)(word % WORDS * 64 + __builtin_ctzll(bits)));
    block->starts[word / WORDS + 1] = neighbors.count;
  }
  block->neighbors = neighbors.items;
  rho_release(context, reader.particle_of);
  rho_release(context, reader.edges);
  return RHO_OK;
}

rho_status rho_delaunay_build(rho_context *context, const rho_points *points,
                              rho_delaunay_block **blocks) {
  const int64_t count = rho_divide_up(points->count, RHO_DELAUNAY_BLOCK);
  RHO_NEW(context, *blocks, count);
  return rho_run_tasks(context, count, triangulate, &(triangulation){context, points, *blocks});
}
