// The blocks of any input. A block is one data set, which may come in partitions and over ranks.
#ifndef RHO_FILTERS_BLOCKS_H
#define RHO_FILTERS_BLOCKS_H

#include "Call.h"

#include <vtkSmartPointer.h>

#include <string>
#include <vector>

class vtkDataObject;
class vtkDataSet;
class vtkPointData;

namespace rho {

struct Block {
  std::string Name;                     // "" if it has none
  std::vector<vtkDataSet *> Partitions; // those on this rank that have points
};

// All of `data` as one block.
Block WholeOf(vtkDataObject *data);

// Collective: every rank gets as many, in the same order.
std::vector<Block> BlocksOf(const Call &call, vtkDataObject *data);

// The point arrays that all `partitions` have, one after another.
vtkSmartPointer<vtkPointData> JoinedPointData(const std::vector<vtkDataSet *> &partitions);

// Whether it is an image or a rectilinear grid.
bool IsGrid(vtkDataObject *data);

// 0 for points, 1 for lines, 2 for faces and 3 for volumes: the highest among its cells.
int CellDimension(vtkDataSet *data);

} // namespace rho

#endif
