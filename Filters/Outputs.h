// Handing the kernels' results to VTK.
#ifndef RHO_FILTERS_OUTPUTS_H
#define RHO_FILTERS_OUTPUTS_H

#include "Arrays.h"

#include <rho/particle_set.h>

#include <vtkCellArray.h>
#include <vtkDataArray.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkIdTypeArray.h>
#include <vtkPoints.h>
#include <vtkSmartPointer.h>

#include <string>
#include <vector>

class vtkDataObject;
class vtkImageData;
class vtkPointData;

namespace rho {

// Takes over `values`, uncopied, and nulls the pointer.
template <typename Array = vtkDoubleArray, typename Value>
vtkSmartPointer<Array> Adopt(const std::string &name, Value *&values, int64_t tuples,
                             int components = 1) {
  using Element = typename Array::ValueType;
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name.c_str());
  array->SetNumberOfComponents(components);
  if (values) {
    array->SetArray(static_cast<Element *>(static_cast<void *>(values)), tuples * components, 0,
                    Array::VTK_DATA_ARRAY_USER_DEFINED);
    array->SetArrayFreeFunction(rho_free);
  }
  values = nullptr;
  return array;
}

vtkSmartPointer<vtkDataArray> AdoptValues(const std::string &name, rho_type type, void *&values,
                                          int64_t tuples, int components = 1);

vtkSmartPointer<vtkPoints> AdoptPoints(double *&positions, int64_t count);

// Gives the image the extent and the geometry of `field`.
void PlaceImage(const rho_field &field, vtkImageData *image);

// Makes `field` the image's active array.
void AdoptField(rho_field &field, vtkImageData *image, const char *name = "Density");

// A cell for each point. Its offsets and its ids are one array, of 4 bytes a point if that serves.
vtkSmartPointer<vtkCellArray> Vertices(int64_t count);

// Adds an array whose value i is value(i).
template <typename Array = vtkDoubleArray, typename Function>
void AddColumn(vtkFieldData *columns, const char *name, int64_t rows, Function value) {
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name);
  RequireRoom(rows);
  array->SetNumberOfValues(rows);
  for (int64_t i = 0; i < rows; i++)
    array->SetValue(i, value(i));
  columns->AddArray(array);
}

// An array of the same name stays, with the prefix "Input".
void AddBesideInput(vtkAbstractArray *array, vtkFieldData *arrays);

// Adds all of `input`. One whose name `arrays` has already gets "Input" before it.
void AddInputArrays(vtkPointData *input, vtkPointData *arrays);

void AddNumber(vtkDataObject *output, const char *name, double value);
// As components, since ParaView's client learns only the range of each.
void AddTuple(vtkDataObject *output, const char *name, const std::vector<double> &numbers);
void AddCount(vtkDataObject *output, const char *name, int64_t value);
void AddText(vtkDataObject *output, const char *name, const char *text);
// As Periodic and PeriodicBox, if any axis is.
void AddPeriodicity(vtkDataObject *output, const rho_periodicity &periodic);
// The masses, the box and the species that a call on `set` has used.
void AddParticleSettings(vtkDataObject *output, const rho_settings *settings,
                         const rho_particle_set *set);
void AddDeviceUsed(vtkDataObject *output, rho_device device);

} // namespace rho

#endif
