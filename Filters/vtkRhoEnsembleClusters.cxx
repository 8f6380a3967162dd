#include "vtkRhoEnsembleClusters.h"

#include "Outputs.h"
#include "Printing.h"
#include "SurfaceInput.h"
#include "TreeMessage.h"

#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStringArray.h>
#include <vtkTable.h>

struct vtkRhoEnsembleClusters::Cache {
  Cache() = default;
  Cache(const Cache &) = delete;
  Cache &operator=(const Cache &) = delete;
  ~Cache() { rho_clusters_free(&this->Clusters); }

  rho_clusters Clusters = {};
  std::shared_ptr<rho::SurfaceInput> Input;
  std::string State;
  rho_device Device = RHO_DEVICE_CPU;
};

namespace {

using Ids = vtkIdTypeArray;

// The cells are a vertex for each node, a line to each, and a strip for each member.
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
  rho::AddColumn<Ids>(arrays, "Node", cells, [&](int64_t i) { return shown(i).node; });
  rho::AddColumn<Ids>(arrays, "Size", cells, [&](int64_t i) { return shown(i).size; });
  rho::AddColumn<Ids>(arrays, "Selected", cells, [&](int64_t i) { return shown(i).is_selected; });
  arrays->SetActiveScalars("Selected");
}

void ListMerges(const rho_merge *merges, int64_t rows, vtkFieldData *columns) {
  rho::AddColumn<Ids>(columns, "Left", rows, [&](int64_t i) { return merges[i].left; });
  rho::AddColumn<Ids>(columns, "Right", rows, [&](int64_t i) { return merges[i].right; });
  rho::AddColumn(columns, "Height", rows, [&](int64_t i) { return merges[i].height; });
  rho::AddColumn<Ids>(columns, "Size", rows, [&](int64_t i) { return merges[i].size; });
}

void WriteMessage(const rho_radial_tree &tree, int64_t members, vtkDoubleArray *message) {
  message->InsertNextValue(static_cast<double>(members));
  for (int64_t member = 0; member < members; member++)
    for (const double number : {static_cast<double>(tree.leaf_rows[member]), tree.arcs[2 * member],
                                tree.arcs[2 * member + 1]})
      message->InsertNextValue(number);
  for (const rho_branch *branch = tree.branches; branch < tree.branches + tree.branch_count;
       branch++) {
    for (const int64_t number : {branch->node, branch->size, branch->parent})
      message->InsertNextValue(static_cast<double>(number));
    for (int i = 0; i < 2 * RHO_BRANCH_POINTS; i++)
      message->InsertNextValue(branch->path[i / 2][i % 2]);
  }
}

} // namespace

vtkStandardNewMacro(vtkRhoEnsembleClusters);

vtkRhoEnsembleClusters::vtkRhoEnsembleClusters() {
  this->SetPorts(1, {"vtkImageData", "vtkPolyData", "vtkPolyData", "vtkTable", "vtkTable"});
}

bool vtkRhoEnsembleClusters::IsCached(rho::Call &call, vtkInformationVector *inputs) {
  this->PresentState = this->State(inputs) + " on " + std::to_string(call.Ranks());
  if (call.Largest(!this->Cached || this->Cached->State != this->PresentState))
    this->Cached = nullptr;
  return this->Cached != nullptr;
}

void vtkRhoEnsembleClusters::Estimate(rho::Call &call, const rho_grid &grid,
                                      const std::shared_ptr<rho::SurfaceInput> &input,
                                      vtkInformationVector *outputs) {
  this->Tree->Reset();
  this->MemberNames->Reset();
  const rho_ensemble ensemble = input ? input->Ensemble() : rho_ensemble{};
  const rho_surface_options options = this->Options();
  const auto cache = input ? std::make_shared<Cache>() : this->Cached;
  const rho_clusters &clusters = cache->Clusters;
  if (!call.Ready())
    return;
  if (input) {
    if (!call.Succeeded(
            rho_cluster_ensemble(call.Context(), &ensemble, &grid, &options, &cache->Clusters)))
      return;
    cache->Input = input;
    cache->Device = call.DeviceUsed();
    cache->State = this->PresentState;
    this->Cached = cache;
  }
  rho_radial_tree tree;
  rho_field density;
  if (!call.Succeeded(rho_cluster_layout(call.Context(), &clusters, this->NumberOfLeaves,
                                         this->SelectedNode, &tree)))
    return;
  const std::unique_ptr<rho_radial_tree, decltype(&rho_radial_tree_free)> guard(
      &tree, rho_radial_tree_free);
  if (!call.Succeeded(
          rho_cluster_density(call.Context(), &clusters, this->SelectedNode, &grid, &density)))
    return;
  const int64_t members = clusters.member_count, rows = call.Rows(members);
  rho::AdoptField(density, vtkImageData::GetData(outputs, 0));
  this->AddSummary(clusters.summary, members, vtkImageData::GetData(outputs, 0));
  rho::AddDeviceUsed(vtkImageData::GetData(outputs, 0), cache->Device);
  cache->Input->Extract(tree.is_selected, vtkPolyData::GetData(outputs, 1));
  if (rows > 0)
    DrawTree(tree, members, vtkPolyData::GetData(outputs, 2));
  ListMerges(clusters.merges, call.Rows(members - 1), vtkTable::GetData(outputs, 3)->GetRowData());
  vtkFieldData *columns = vtkTable::GetData(outputs, 4)->GetRowData();
  rho::AddColumn<Ids>(columns, "Member", rows, [](int64_t i) { return i; });
  rho::AddColumn<vtkStringArray>(columns, "Name", rows,
                                 [&](int64_t i) { return cache->Input->Names()[i]; });
  rho::AddColumn(columns, "Area", rows, [&](int64_t i) { return clusters.areas[i]; });
  rho::AddColumn<Ids>(columns, "Cluster", rows,
                      [&](int64_t i) { return tree.branches[tree.leaf_rows[i]].node; });
  WriteMessage(tree, members, this->Tree);
  for (const std::string &name : cache->Input->Names())
    this->MemberNames->InsertNextValue(name);
}

void vtkRhoEnsembleClusters::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(NumberOfLeaves);
  RHO_PRINT(SelectedNode);
}
