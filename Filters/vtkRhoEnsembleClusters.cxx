#include "vtkRhoEnsembleClusters.h"

#include "Outputs.h"
#include "Printing.h"
#include "Settings.h"
#include "SurfaceInput.h"
#include "TreeOutputs.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkTable.h>

#include <algorithm>
#include <set>

struct vtkRhoEnsembleClusters::Cache : std::enable_shared_from_this<Cache> {
  Cache() { All().insert(this); }
  Cache(const Cache &) = delete;
  Cache &operator=(const Cache &) = delete;
  ~Cache() {
    All().erase(this);
    rho_clusters_free(&this->Clusters);
  }

  // It is never destroyed, since filters may outlive static objects.
  static std::set<Cache *> &All() {
    static auto *all = new std::set<Cache *>;
    return *all;
  }

  rho_clusters Clusters = {};
  std::shared_ptr<rho::SurfaceInput> Input;
  std::string State;
  int FlatAxis = -1;
  rho_device Device = RHO_DEVICE_CPU;
};

vtkStandardNewMacro(vtkRhoEnsembleClusters);

vtkRhoEnsembleClusters::vtkRhoEnsembleClusters() {
  this->SetPorts(1, {"vtkImageData", "vtkPolyData", "vtkPolyData", "vtkTable", "vtkTable"});
}

// Filters that differ only in their nodes and leaves share one cache.
bool vtkRhoEnsembleClusters::IsCached(rho::Call &call, vtkInformationVector *inputs) {
  this->PresentState = this->State(inputs) + std::to_string(this->ClusterScale) + " on " +
                       std::to_string(call.Ranks());
  const auto found = std::find_if(Cache::All().begin(), Cache::All().end(), [&](const Cache *one) {
    return one->State == this->PresentState;
  });
  this->Cached = call.Largest(found == Cache::All().end()) ? nullptr : (*found)->shared_from_this();
  return this->Cached != nullptr;
}

bool vtkRhoEnsembleClusters::Cluster(rho::Call &call, const Members &members,
                                     vtkInformationVector *outputs) {
  const auto cache = std::make_shared<Cache>();
  cache->Input = this->SurfacesOf(call, members, outputs);
  const rho_ensemble ensemble = cache->Input->Ensemble();
  const rho_grid grid = this->Grid(outputs);
  const rho_surface_options options = this->Options();
  rho::Settings settings = this->MakeSettings();
  settings.Set(RHO_SETTING_CLUSTER_SCALE, this->ClusterScale);
  if (!call.Ready() ||
      !call.Succeeded(rho_cluster_ensemble_with(call.Context(), &ensemble, &grid, &options,
                                                settings.Get(), &cache->Clusters)))
    return false;
  cache->Device = call.DeviceUsed();
  cache->FlatAxis = this->GetFlatAxis();
  cache->State = this->PresentState;
  this->Cached = cache;
  return true;
}

void vtkRhoEnsembleClusters::Estimate(rho::Call &call, const Members *members,
                                      vtkInformationVector *outputs) {
  this->Tree->Reset();
  this->MemberNames->Reset();
  if (members ? !this->Cluster(call, *members, outputs) : !call.Ready())
    return;
  const Cache &cache = *this->Cached;
  const rho_clusters &clusters = cache.Clusters;
  const int64_t count = clusters.member_count,
                node = this->HoveredNode >= -1 ? this->HoveredNode : this->SelectedNode;
  this->SetFlatAxis(cache.FlatAxis, outputs);
  const rho_grid grid = this->Grid(outputs);
  rho_radial_tree tree;
  rho_field density;
  std::vector<int64_t> trends(count);
  if (!call.Succeeded(
          rho_cluster_layout(call.Context(), &clusters, this->NumberOfLeaves, node, &tree)))
    return;
  const rho::Owned<rho_radial_tree> guard(&tree, rho_radial_tree_free);
  if (!call.Succeeded(
          rho_cluster_trends(call.Context(), &clusters, this->NumberOfLeaves, trends.data())) ||
      !call.Succeeded(rho_cluster_density(call.Context(), &clusters, node, &grid, &density)))
    return;
  vtkImageData *image = vtkImageData::GetData(outputs, 0);
  rho::AdoptField(density, image);
  this->AddSummary(clusters.summary, rho_clusters_spread(&clusters), count, image);
  rho::AddText(image, "ClusterScale",
               rho_clusters_spread(&clusters).is_trees ? "Spread" : "Bandwidth");
  rho::AddCount(image, "Representative", rho_cluster_representative(&clusters, node));
  rho::AddDeviceUsed(image, cache.Device);
  cache.Input->Extract(tree.is_selected, vtkPolyData::GetData(outputs, 1));
  rho::LabelSurfaces(clusters, tree, trends, vtkPolyData::GetData(outputs, 1));
  if (call.Rows(count) > 0)
    rho::DrawTree(tree, count, vtkPolyData::GetData(outputs, 2));
  rho::ListMerges(clusters.merges, call.Rows(count - 1),
                  vtkTable::GetData(outputs, 3)->GetRowData());
  rho::ListMembers(clusters, tree, trends, cache.Input->Names(), call.Rows(count),
                   vtkTable::GetData(outputs, 4)->GetRowData());
  rho::WriteMessage(clusters, tree, trends, this->Tree);
  for (const std::string &name : cache.Input->Names())
    this->MemberNames->InsertNextValue(name);
}

void vtkRhoEnsembleClusters::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(NumberOfLeaves);
  RHO_PRINT(SelectedNode);
  RHO_PRINT(HoveredNode);
  RHO_PRINT(ClusterScale);
}
