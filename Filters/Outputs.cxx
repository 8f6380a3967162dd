#include "Outputs.h"

#include <vtkFloatArray.h>
#include <vtkImageData.h>

#include <vtkMatrix3x3.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <numeric>

#include <sys/mman.h>

namespace rho {
namespace {

constexpr size_t HUGE_PAGE = 2 << 20;

// Memory that two arrays share follows a count of them.
using Owners = std::atomic<int64_t>;

void ReleaseShared(void *values) {
  Owners *owners = static_cast<Owners *>(values) - 1;
  if (--*owners == 0)
    std::free(owners);
}

template <typename Array> void SetVertices(int64_t count, vtkCellArray *cells) {
  using Id = typename Array::ValueType;
  const size_t bytes = sizeof(Owners) + (count + 1) * sizeof(Id);
  void *memory = nullptr;
  if (posix_memalign(&memory, bytes < HUGE_PAGE ? sizeof(Owners) : HUGE_PAGE, bytes) != 0)
    throw std::bad_alloc();
#ifdef MADV_HUGEPAGE // Page faults would otherwise cost a third as much as reading a snapshot.
  if (bytes >= HUGE_PAGE)
    madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  auto *owners = new (memory) Owners(2);
  Id *ids = reinterpret_cast<Id *>(owners + 1);
  std::iota(ids, ids + count + 1, 0);
  vtkNew<Array> offsets, points;
  offsets->SetArray(ids, count + 1, 0, Array::VTK_DATA_ARRAY_USER_DEFINED);
  points->SetArray(ids, count, 0, Array::VTK_DATA_ARRAY_USER_DEFINED);
  offsets->SetArrayFreeFunction(ReleaseShared);
  points->SetArrayFreeFunction(ReleaseShared);
  cells->SetData(offsets.Get(), points.Get());
}

} // namespace

vtkSmartPointer<vtkDataArray> AdoptValues(const std::string &name, rho_type type, void *&values,
                                          int64_t tuples, int components) {
  if (type == RHO_FLOAT)
    return Adopt<vtkFloatArray>(name, values, tuples, components);
  return Adopt(name, values, tuples, components);
}

vtkSmartPointer<vtkPoints> AdoptPoints(double *&positions, int64_t count) {
  auto points = vtkSmartPointer<vtkPoints>::New();
  points->SetData(Adopt("Points", positions, count, 3));
  return points;
}

void PlaceImage(const rho_field &field, vtkImageData *image) {
  int extent[6];
  std::copy_n(field.extent, 6, extent);
  image->SetExtent(extent);
  image->SetOrigin(field.origin);
  image->SetSpacing(field.spacing);
  image->SetDirectionMatrix(field.direction);
  if (!image->GetDirectionMatrix()->IsIdentity()) // for the formats that have no direction
    AddColumn(image->GetFieldData(), "Direction", 9, [&](int64_t i) { return field.direction[i]; });
}

void AdoptField(rho_field &field, vtkImageData *image, const char *name) {
  if (!field.values)
    return;
  PlaceImage(field, image);
  image->GetPointData()->SetScalars(
      AdoptValues(name, field.type, field.values, rho_field_count(&field)));
}

vtkSmartPointer<vtkCellArray> Vertices(int64_t count) {
  auto cells = vtkSmartPointer<vtkCellArray>::New();
  RequireRoom(count, count < INT32_MAX ? 8 : 16);
  if (count < INT32_MAX)
    SetVertices<vtkTypeInt32Array>(count, cells);
  else
    SetVertices<vtkTypeInt64Array>(count, cells);
  return cells;
}

void AddBesideInput(vtkAbstractArray *array, vtkFieldData *arrays) {
  if (vtkDataArray *given = arrays->GetArray(array->GetName())) {
    const auto renamed = vtk::TakeSmartPointer(given->NewInstance());
    renamed->ShallowCopy(given);
    renamed->SetName((std::string("Input") + array->GetName()).c_str());
    AddBesideInput(renamed, arrays);
  }
  arrays->AddArray(array);
}

void AddInputArrays(vtkPointData *input, vtkPointData *arrays) {
  for (int i = 0; i < input->GetNumberOfArrays(); i++) {
    vtkAbstractArray *array = input->GetAbstractArray(i);
    std::string name = array->GetName() ? array->GetName() : "Array";
    while (arrays->HasArray(name.c_str()))
      name.insert(0, "Input");
    array->SetName(name.c_str());
    const int index = arrays->AddArray(array), attribute = input->IsArrayAnAttribute(i);
    if (attribute >= 0 && !arrays->GetAttribute(attribute))
      arrays->SetActiveAttribute(index, attribute);
  }
}

void AddNumber(vtkDataObject *output, const char *name, double value) {
  AddColumn(output->GetFieldData(), name, 1, [=](int64_t) { return value; });
}

void AddTuple(vtkDataObject *output, const char *name, const std::vector<double> &numbers) {
  vtkNew<vtkDoubleArray> array;
  array->SetName(name);
  array->SetNumberOfComponents(static_cast<int>(numbers.size()));
  array->InsertNextTypedTuple(numbers.data());
  output->GetFieldData()->AddArray(array);
}

void AddCount(vtkDataObject *output, const char *name, int64_t value) {
  AddColumn<vtkIdTypeArray>(output->GetFieldData(), name, 1, [=](int64_t) { return value; });
}

void AddText(vtkDataObject *output, const char *name, const char *text) {
  AddColumn<vtkStringArray>(output->GetFieldData(), name, 1, [=](int64_t) { return text; });
}

void AddPeriodicity(vtkDataObject *output, const rho_periodicity &periodic) {
  if (!RHO_IS_PERIODIC(periodic))
    return;
  AddTuple(output, "Periodic", {periodic.axes, periodic.axes + 3});
  AddTuple(output, "PeriodicBox", {periodic.box, periodic.box + 6});
}

void AddParticleSettings(vtkDataObject *output, const rho_settings *settings,
                         const rho_particle_set *set) {
  if (const char *mass = rho_settings_text(settings, RHO_SETTING_MASS_ARRAY); *mass)
    AddText(output, "MassArray", mass);
  if (const char *species = rho_particle_set_species(set); *species)
    AddText(output, "Species", species);
  AddPeriodicity(output, rho_settings_periodicity(settings));
  std::vector<double> edges(9);
  for (int i = 0; i < 9; i++)
    edges[i] = rho_settings_number(settings, RHO_SETTING_PERIODIC_CELL, i);
  if (rho_settings_have_skewed_cell(settings))
    AddTuple(output, "PeriodicCell", edges);
}

void AddDeviceUsed(vtkDataObject *output, rho_device device) {
  AddText(output, "DeviceUsed", device == RHO_DEVICE_CUDA ? "CUDA" : "CPU");
}

} // namespace rho
