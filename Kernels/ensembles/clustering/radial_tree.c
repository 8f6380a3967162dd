/* Each leaf faces its members in the ring, and a node lies between its children, at a radius that
 * is its depth. A branch runs round at its parent's radius and then outwards, so none cross. */
#include "base/call.h"
#include "ensembles/clustering/member_fields.h"

/* Leaves room for the dots inside the ring. */
static const double LEAF_RADIUS = 0.8;
/* The part of the ring that the leaves share equally, so that small ones do not crowd. */
static const double EVEN_SHARE = 0.3;

void rho_radial_tree_free(rho_radial_tree *tree) {
  rho_free(tree->branches);
  rho_free(tree->leaf_rows);
  rho_free(tree->is_selected);
  rho_free(tree->ring);
  rho_free(tree->arcs);
  *tree = (rho_radial_tree){0};
}

/* Clockwise from the top. */
static void place(double turns, double radius, double *point) {
  point[0] = radius * sin(2 * RHO_PI * turns);
  point[1] = radius * cos(2 * RHO_PI * turns);
}

typedef struct position {
  int64_t row, parent, depth;
  double turns;
  double next, each; /* of a leaf: where its next member starts, and the turns that each takes */
} position;

/* Lists the shown nodes with every parent before its children. Returns the greatest depth. */
static int64_t walk_down(const rho_clusters *clusters, int64_t leaves, position *nodes,
                         int64_t *stack, rho_radial_tree *tree) {
  const int64_t members = clusters->member_count;
  int64_t waiting = 0, deepest = 1;
  double placed = 0;
  stack[waiting++] = 2 * members - 2;
  nodes[stack[0]].parent = -1;
  while (waiting > 0) {
    const int64_t node = stack[--waiting];
    position *at = &nodes[node];
    at->row = tree->branch_count++;
    tree->branches[at->row] =
        (rho_branch){node, node < members ? 1 : clusters->merges[node - members].size, at->parent};
    deepest = rho_max_index(at->depth, deepest);
    if (node < 2 * members - leaves) {
      const double size = (double)tree->branches[at->row].size;
      const double share = EVEN_SHARE / (double)leaves + (1 - EVEN_SHARE) * size / (double)members;
      at->next = placed;
      at->each = share / size;
      at->turns = placed + share / 2;
      placed += share;
      continue;
    }
    const rho_merge *merge = &clusters->merges[node - members];
    nodes[merge->left] = nodes[merge->right] = (position){0, at->row, at->depth + 1};
    stack[waiting++] = merge->right;
    stack[waiting++] = merge->left;
  }
  return deepest;
}

static void draw_branch(const position *from, const position *to, double step, bool is_leaf,
                        rho_branch *branch) {
  for (int i = 0; i < RHO_BRANCH_POINTS - 1; i++)
    place(from->turns + (to->turns - from->turns) * i / (RHO_BRANCH_POINTS - 2),
          step * (double)from->depth, branch->path[i]);
  place(to->turns, is_leaf ? LEAF_RADIUS : step * (double)to->depth,
        branch->path[RHO_BRANCH_POINTS - 1]);
}

static rho_status draw_ring(rho_context *context, int64_t members, rho_radial_tree *tree) {
  const int steps = (int)rho_divide_up(128, members);
  tree->ring_points = 2 * (steps + 1);
  RHO_NEW_RESULT(context, tree->ring, 3 * members * tree->ring_points);
  double *point = tree->ring;
  for (int64_t member = 0; member < members; member++)
    for (int step = 0; step <= steps; step++, point += 6) {
      const double *arc = tree->arcs + 2 * member,
                   turns = arc[0] + (arc[1] - arc[0]) * step / steps;
      place(turns, RHO_RING_INSIDE, point);
      place(turns, tree->is_selected[member] ? 1 : RHO_RING_OUTSIDE, point + 3);
    }
  return RHO_OK;
}

static rho_status lay_out(rho_context *context, const rho_clusters *clusters, int64_t leaves,
                          int64_t selected, rho_radial_tree *tree) {
  const int64_t members = clusters->member_count;
  RHO_TRY(rho_check_leaves(context, leaves));
  leaves = rho_min_index(leaves, members);
  RHO_TRY(rho_mark_subtree(context, clusters, selected, &tree->is_selected));
  rho_keep(tree->is_selected);
  position *nodes;
  int64_t *stack;
  RHO_NEW(context, nodes, 2 * members);
  RHO_NEW(context, stack, 2 * members);
  RHO_NEW_RESULT(context, tree->branches, 2 * leaves - 1);
  RHO_NEW_RESULT(context, tree->leaf_rows, members);
  const double step = LEAF_RADIUS / (double)walk_down(clusters, leaves, nodes, stack, tree);
  const int64_t first_shown_merge = members - leaves;
  for (int64_t i = first_shown_merge; i < members - 1; i++)
    nodes[members + i].turns =
        0.5 * (nodes[clusters->merges[i].left].turns + nodes[clusters->merges[i].right].turns);
  for (int64_t i = first_shown_merge - 1; i >= 0; i--)
    nodes[clusters->merges[i].left].row = nodes[clusters->merges[i].right].row =
        nodes[members + i].row;
  RHO_NEW_RESULT(context, tree->arcs, 2 * members);
  for (int64_t member = 0; member < members; member++) {
    tree->leaf_rows[member] = nodes[member].row;
    position *leaf = &nodes[tree->branches[nodes[member].row].node];
    tree->arcs[2 * member] = leaf->next + leaf->each * RHO_RING_GAP / 2;
    leaf->next += leaf->each;
    tree->arcs[2 * member + 1] = leaf->next - leaf->each * RHO_RING_GAP / 2;
  }
  for (rho_branch *branch = tree->branches; branch < tree->branches + tree->branch_count;
       branch++) {
    branch->is_selected = tree->is_selected[branch->node];
    if (branch->parent >= 0)
      draw_branch(&nodes[tree->branches[branch->parent].node], &nodes[branch->node], step,
                  branch->node < members + first_shown_merge, branch);
  }
  return draw_ring(context, members, tree);
}

rho_status rho_cluster_layout(rho_context *context, const rho_clusters *clusters, int64_t leaves,
                              int64_t selected, rho_radial_tree *tree) {
  *tree = (rho_radial_tree){0};
  rho_begin(context);
  lay_out(context, clusters, leaves, selected, tree);
  return rho_end_with(context, tree, sizeof *tree);
}
