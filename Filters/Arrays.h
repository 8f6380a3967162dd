// VTK's arrays: choosing one, reading it in place, and making room for one.
#ifndef RHO_FILTERS_ARRAYS_H
#define RHO_FILTERS_ARRAYS_H

#include <rho/array.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <string>
#include <vector>

class vtkAlgorithm;

namespace rho {

// Comes before VTK allocates so many values, and throws std::bad_alloc if they would not fit. VTK
// itself may abort then, and past a cgroup's limit the system ends the process.
void RequireRoom(int64_t values, int bytesEach = sizeof(double));

// A view of one component of an array that Readable() has given, from tuple `first` on.
rho_array View(vtkDataArray *array, int component, int64_t first = 0);

// The arrays as one of doubles, or of floats if all are; the array itself if it is one already.
vtkSmartPointer<vtkDataArray> Readable(const std::vector<vtkSmartPointer<vtkDataArray>> &parts,
                                       int components);

// The name that an array selection property holds, or "" for none.
std::string SelectedArray(vtkAlgorithm *filter, int index);

} // namespace rho

#endif
