#include "spatial/tree.h"

static rho_bounds fit_node(rho_node *node, rho_bounds_function *bounds_of, const void *things) {
  rho_bounds all = rho_no_bounds();
  for (int i = 0; i < RHO_CHILDREN; i++) {
    rho_bounds box = node->child[i].count == 0 && node->child[i].node
                         ? fit_node(node->child[i].node, bounds_of, things)
                         : rho_no_bounds();
    for (int64_t j = 0; j < node->child[i].count; j++) {
      const rho_bounds own = bounds_of(things, node->child[i].first + j);
      rho_bounds_join(&box, &own);
    }
    for (int axis = 0; axis < 3; axis++) {
      node->low[axis][i] = box.low[axis];
      node->high[axis][i] = box.high[axis];
    }
    rho_bounds_join(&all, &box);
  }
  return all;
}

void rho_tree_fit(rho_tree *tree, rho_bounds_function *bounds_of, const void *things) {
  if (tree->root)
    tree->bounds = fit_node(tree->root, bounds_of, things);
}

static double find_least(rho_node *node, const double *values) {
  double all = INFINITY;
  for (int i = 0; i < RHO_CHILDREN; i++) {
    double least = node->child[i].count == 0 && node->child[i].node
                       ? find_least(node->child[i].node, values)
                       : INFINITY;
    for (int64_t j = 0; j < node->child[i].count; j++)
      least = rho_min(values[node->child[i].first + j], least);
    node->least[i] = least;
    all = rho_min(least, all);
  }
  return all;
}

void rho_tree_set_values(rho_tree *tree, double *values) {
  tree->values = values;
  if (tree->root)
    find_least(tree->root, values);
}
