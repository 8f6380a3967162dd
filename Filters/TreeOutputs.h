// An ensemble's tree as a drawing, as tables, and as a message for the panel.
#ifndef RHO_FILTERS_TREE_OUTPUTS_H
#define RHO_FILTERS_TREE_OUTPUTS_H

#include <rho/clusters.h>

#include <vtkDoubleArray.h>
#include <vtkPolyData.h>

#include <string>
#include <vector>

namespace rho {

// The cells are a vertex for each node, a line to each, and a strip for each member.
void DrawTree(const rho_radial_tree &tree, int64_t members, vtkPolyData *output);

void ListMerges(const rho_merge *merges, int64_t rows, vtkFieldData *columns);
void ListMembers(const rho_clusters &clusters, const rho_radial_tree &tree,
                 const std::vector<int64_t> &trends, const std::vector<std::string> &names,
                 int64_t rows, vtkFieldData *columns);

// Adds the Cluster and the Trend of each cell's Member, and the TrendSizes from trend 0 on.
void LabelSurfaces(const rho_clusters &clusters, const rho_radial_tree &tree,
                   const std::vector<int64_t> &trends, vtkPolyData *surfaces);

// In the format of TreeMessage.h.
void WriteMessage(const rho_clusters &clusters, const rho_radial_tree &tree,
                  const std::vector<int64_t> &trends, vtkDoubleArray *message);

} // namespace rho

#endif
