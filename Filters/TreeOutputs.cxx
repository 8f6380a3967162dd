#include "TreeOutputs.h"

#include "Outputs.h"
#include "TreeMessage.h"

#include <vtkCellData.h>
#include <vtkStringArray.h>

#include <algorithm>

namespace rho {
namespace {

using Ids = vtkIdTypeArray;

int64_t LeafOf(const rho_radial_tree &tree, int64_t member) {
  return tree.branches[tree.leaf_rows[member]].node;
}

} // namespace

void DrawTree(const rho_radial_tree &tree, int64_t members, vtkPolyData *output) {
  vtkNew<vtkPoints> points;
  vtkNew<vtkCellArray> vertices, lines, strips;
  const int64_t nodes = tree.branch_count;
  for (const rho_branch *branch = tree.branches; branch < tree.branches + nodes; branch++) {
    lines->InsertNextCell(RHO_BRANCH_POINTS);
    for (const double *point : branch->path)
      lines->InsertCellPoint(points->InsertNextPoint(point[0], point[1], 0));
    vertices->InsertNextCell({points->GetNumberOfPoints() - 1});
  }
  for (int64_t i = 0; i < members * tree.ring_points; i++) {
    if (i % tree.ring_points == 0)
      strips->InsertNextCell(tree.ring_points);
    strips->InsertCellPoint(points->InsertNextPoint(tree.ring + 3 * i));
  }
  output->SetPoints(points);
  output->SetVerts(vertices);
  output->SetLines(lines);
  output->SetStrips(strips);
  const auto shown = [&](int64_t cell) {
    const int64_t member = cell - 2 * nodes;
    return member < 0 ? tree.branches[cell % nodes]
                      : rho_branch{member, 1, 0, tree.is_selected[member]};
  };
  vtkCellData *arrays = output->GetCellData();
  const int64_t cells = 2 * nodes + members;
  AddColumn<Ids>(arrays, "Node", cells, [&](int64_t i) { return shown(i).node; });
  AddColumn<Ids>(arrays, "Size", cells, [&](int64_t i) { return shown(i).size; });
  AddColumn<Ids>(arrays, "Selected", cells, [&](int64_t i) { return shown(i).is_selected; });
  arrays->SetActiveScalars("Selected");
}

void ListMerges(const rho_merge *merges, int64_t rows, vtkFieldData *columns) {
  AddColumn<Ids>(columns, "Left", rows, [&](int64_t i) { return merges[i].left; });
  AddColumn<Ids>(columns, "Right", rows, [&](int64_t i) { return merges[i].right; });
  AddColumn(columns, "Height", rows, [&](int64_t i) { return merges[i].height; });
  AddColumn<Ids>(columns, "Size", rows, [&](int64_t i) { return merges[i].size; });
}

void ListMembers(const rho_clusters &clusters, const rho_radial_tree &tree,
                 const std::vector<int64_t> &trends, const std::vector<std::string> &names,
                 int64_t rows, vtkFieldData *columns) {
  AddColumn<Ids>(columns, "Member", rows, [](int64_t i) { return i; });
  AddColumn<vtkStringArray>(columns, "Name", rows, [&](int64_t i) { return names[i]; });
  AddColumn(columns, "Area", rows, [&](int64_t i) { return clusters.areas[i]; });
  AddColumn<Ids>(columns, "Cluster", rows, [&](int64_t i) { return LeafOf(tree, i); });
  AddColumn<Ids>(columns, "Trend", rows, [&](int64_t i) { return trends[i]; });
  AddColumn<Ids>(columns, "IsRepresentative", rows, [&](int64_t i) {
    return rho_cluster_representative(&clusters, LeafOf(tree, i)) == i;
  });
  AddColumn<Ids>(columns, "IsOutlier", rows,
                 [&](int64_t i) { return rho_cluster_is_outlier(&clusters, i); });
}

void LabelSurfaces(const rho_clusters &clusters, const rho_radial_tree &tree,
                   const std::vector<int64_t> &trends, vtkPolyData *surfaces) {
  vtkCellData *arrays = surfaces->GetCellData();
  const vtkIdType *members = Ids::FastDownCast(arrays->GetArray("Member"))->GetPointer(0);
  AddColumn<Ids>(arrays, "Cluster", surfaces->GetNumberOfCells(),
                 [&](int64_t i) { return LeafOf(tree, members[i]); });
  AddColumn<Ids>(arrays, "Trend", surfaces->GetNumberOfCells(),
                 [&](int64_t i) { return trends[members[i]]; });
  std::vector<double> sizes(*std::max_element(trends.begin(), trends.end()) + 1);
  for (size_t member = 0; member < trends.size(); member++)
    sizes[trends[member]] += clusters.areas[member] > 0;
  AddTuple(surfaces, "TrendSizes", sizes);
}

void WriteMessage(const rho_clusters &clusters, const rho_radial_tree &tree,
                  const std::vector<int64_t> &trends, vtkDoubleArray *message) {
  const int64_t members = clusters.member_count;
  message->InsertNextValue(static_cast<double>(members));
  for (int64_t member = 0; member < members; member++)
    for (const double number : {static_cast<double>(tree.leaf_rows[member]), tree.arcs[2 * member],
                                tree.arcs[2 * member + 1], static_cast<double>(trends[member]),
                                rho_cluster_is_outlier(&clusters, member) ? 1.0 : 0.0})
      message->InsertNextValue(number);
  for (const rho_branch *branch = tree.branches; branch < tree.branches + tree.branch_count;
       branch++) {
    for (const int64_t number : {branch->node, branch->size, branch->parent,
                                 rho_cluster_representative(&clusters, branch->node)})
      message->InsertNextValue(static_cast<double>(number));
    for (int i = 0; i < 2 * RHO_BRANCH_POINTS; i++)
      message->InsertNextValue(branch->path[i / 2][i % 2]);
  }
}

} // namespace rho
