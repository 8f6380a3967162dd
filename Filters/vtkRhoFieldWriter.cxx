#include "vtkRhoFieldWriter.h"

#include "Arrays.h"
#include "ImageInput.h"
#include "Printing.h"
#include "Units.h"

#include <rho/field_files.h>

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>

#include <sstream>

namespace {

// Collective. The density or the active scalars come first.
std::vector<std::string> NamesOfArrays(const rho::Call &call, vtkImageData *image) {
  vtkPointData *arrays = image->GetPointData();
  vtkDataArray *main =
      arrays->HasArray("Density") ? arrays->GetArray("Density") : arrays->GetScalars();
  std::string packed;
  for (int i = 0; i < arrays->GetNumberOfArrays() && image->GetNumberOfPoints() > 0; i++)
    if (vtkDataArray *array = arrays->GetArray(i);
        array && array->GetName() && array != arrays->GetGhostArray())
      packed.insert(array == main ? 0 : packed.size(), std::string(array->GetName()) + '\0');
  call.TakeFromFirstRank(packed);
  std::vector<std::string> names;
  std::istringstream parts(packed);
  for (std::string name; std::getline(parts, name, '\0');)
    names.push_back(name);
  return names;
}

} // namespace

vtkStandardNewMacro(vtkRhoFieldWriter);

vtkRhoFieldWriter::vtkRhoFieldWriter() {
  this->SetPorts(1, {"vtkPolyData"});
}

int vtkRhoFieldWriter::FillInputPortInformation(int, vtkInformation *info) {
  info->Set(INPUT_REQUIRED_DATA_TYPE(), "vtkImageData");
  return 1;
}

int vtkRhoFieldWriter::Write() {
  this->Modified();
  return this->UpdatePiece(this->Piece, this->NumberOfPieces, 0);
}

void vtkRhoFieldWriter::Execute(vtkInformation *request, vtkInformationVector **inputs,
                                vtkInformationVector *outputs) {
  rho::Call call(this, request, outputs);
  vtkImageData *image = vtkImageData::GetData(inputs[0]);
  const rho::Units units(call, image);
  const std::vector<std::string> names = NamesOfArrays(call, image);
  std::vector<std::string> texts;
  texts.reserve(names.size() + 1);
  std::vector<vtkSmartPointer<vtkDataArray>> held;
  std::vector<rho_named_values> arrays;
  for (const std::string &name : names) {
    vtkDataArray *own =
        image->GetNumberOfPoints() > 0 ? image->GetPointData()->GetArray(name.c_str()) : nullptr;
    const auto components = static_cast<int>(call.Largest(own ? own->GetNumberOfComponents() : 0));
    const rho_array values =
        own ? rho::View(held.emplace_back(rho::Readable({own}, own->GetNumberOfComponents())), 0)
            : rho_array{};
    const auto type = static_cast<rho_type>(call.Largest(values.type));
    arrays.push_back(
        {name.c_str(), texts.emplace_back(units.Of(name)).c_str(), components, type, values.data});
  }
  rho_field_file file = {rho::GridOf(image).value_or(rho_field{}),
                         texts.emplace_back(units.Of("Points")).c_str(),
                         {},
                         static_cast<int>(arrays.size()),
                         arrays.data()};
  if (vtkDataArray *center = image->GetFieldData()->GetArray("Center");
      center && center->GetNumberOfValues() == 3 && center->GetNumberOfComponents() == 3)
    center->GetTuple(0, file.center);
  std::vector<rho_named_number> numbers;
  for (int i = 0; i < image->GetFieldData()->GetNumberOfArrays(); i++)
    if (vtkDataArray *array = image->GetFieldData()->GetArray(i);
        array && array->GetName() && array->GetNumberOfValues() == 1)
      numbers.push_back({array->GetName(), array->GetComponent(0, 0)});
  file.are_vectors_turned = image->GetFieldData()->HasArray("TurnVectors");
  file.number_count = static_cast<int>(numbers.size());
  file.numbers = numbers.data();
  if (call.Ready())
    call.Succeeded(rho_write_field(call.Context(), this->FileName.c_str(), &file));
}

void vtkRhoFieldWriter::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  RHO_PRINT(FileName);
}
