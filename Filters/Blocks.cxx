#include "Blocks.h"

#include "Arrays.h"

#include <vtkDataObjectTreeRange.h>
#include <vtkGenericCell.h>
#include <vtkInformation.h>
#include <vtkNew.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <algorithm>

namespace rho {
namespace {

void AddLeaves(vtkDataObject *data, const char *name, std::vector<Block> &blocks) {
  auto *tree = vtkDataObjectTree::SafeDownCast(data);
  if (!tree || vtkPartitionedDataSet::SafeDownCast(data)) {
    blocks.push_back({name ? name : "", WholeOf(data).Partitions});
    return;
  }
  for (auto child : vtk::Range(tree, vtk::DataObjectTreeOptions::None))
    AddLeaves(child,
              child.HasMetaData() ? child.GetMetaData()->Get(vtkCompositeDataSet::NAME()) : nullptr,
              blocks);
}

} // namespace

Block WholeOf(vtkDataObject *data) {
  Block whole;
  for (vtkDataSet *partition : vtkCompositeDataSet::GetDataSets(data))
    if (partition->GetNumberOfPoints() > 0)
      whole.Partitions.push_back(partition);
  return whole;
}

std::vector<Block> BlocksOf(const Call &call, vtkDataObject *data) {
  std::vector<Block> blocks;
  AddLeaves(data, nullptr, blocks);
  // A rank that has no data may lack the blocks, too.
  blocks.resize(call.Largest(static_cast<int64_t>(blocks.size())));
  return blocks;
}

vtkSmartPointer<vtkPointData> JoinedPointData(const std::vector<vtkDataSet *> &partitions) {
  if (partitions.size() == 1)
    return partitions[0]->GetPointData();
  auto joined = vtkSmartPointer<vtkPointData>::New();
  vtkDataSetAttributes::FieldList shared;
  vtkIdType count = 0, done = 0;
  for (vtkDataSet *partition : partitions) {
    shared.IntersectFieldList(partition->GetPointData());
    count += partition->GetNumberOfPoints();
  }
  joined->CopyAllOn();
  RequireRoom(count * shared.GetNumberOfArrays() * 3);
  joined->CopyAllocate(shared, count);
  for (size_t i = 0; i < partitions.size(); done += partitions[i++]->GetNumberOfPoints())
    joined->CopyData(shared, partitions[i]->GetPointData(), static_cast<int>(i), done,
                     partitions[i]->GetNumberOfPoints(), 0);
  return joined;
}

bool IsGrid(vtkDataObject *data) {
  return data->IsA("vtkImageData") || data->IsA("vtkRectilinearGrid");
}

int CellDimension(vtkDataSet *data) {
  if (auto *surface = vtkPolyData::SafeDownCast(data))
    return surface->GetNumberOfPolys() + surface->GetNumberOfStrips() > 0
               ? 2
               : surface->GetNumberOfLines() > 0;
  vtkNew<vtkGenericCell> example;
  int dimension = 0, known = VTK_EMPTY_CELL;
  for (vtkIdType cell = 0; cell < data->GetNumberOfCells() && dimension < 3; cell++)
    if (const int type = data->GetCellType(cell); type != known) {
      known = type;
      example->SetCellType(type);
      dimension = std::max(example->GetCellDimension(), dimension);
    }
  return dimension;
}

} // namespace rho
