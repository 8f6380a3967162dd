#include "vtkRhoFieldInformation.h"

#include <rho/picture.h>

#include <vtkAlgorithm.h>
#include <vtkCellData.h>
#include <vtkClientServerStream.h>
#include <vtkDoubleArray.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMath.h>
#include <vtkMatrix3x3.h>
#include <vtkMultiProcessController.h>
#include <vtkMultiProcessStream.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkProcessModule.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <functional>
#include <vector>

struct vtkRhoFieldInformation::Numbers {
  rho_field_survey Survey;
  rho_average_survey Average;
  rho_field Geometry;

  void Add(const Numbers &other) {
    const auto add = [](auto &to, const auto &from) {
      std::transform(std::begin(to), std::end(to), from, to, std::plus<>());
    };
    add(this->Survey.counts, other.Survey.counts);
    for (int axis = 0; axis < 3; axis++)
      add(this->Survey.profiles[axis], other.Survey.profiles[axis]);
    add(this->Average.counts, other.Average.counts);
    for (const auto sum : {&rho_average_survey::negatives, &rho_average_survey::mass,
                           &rho_average_survey::sum, &rho_average_survey::squares})
      this->Average.*sum += other.Average.*sum;
    if (this->Geometry.dimensions[0] == 0)
      this->Geometry = other.Geometry;
  }
};

namespace {

// With indices that count from the start of the whole image.
rho_field GeometryOf(vtkImageData *image, const int whole[6]) {
  rho_field field = {};
  for (int i = 0; i < 6; i++)
    field.extent[i] = image->GetExtent()[i] - whole[i - i % 2];
  for (int axis = 0; axis < 3; axis++)
    field.dimensions[axis] = whole[2 * axis + 1] - whole[2 * axis] + 1;
  image->TransformIndexToPhysicalPoint(whole[0], whole[2], whole[4], field.origin);
  image->GetSpacing(field.spacing);
  std::copy_n(image->GetDirectionMatrix()->GetData(), 9, field.direction);
  return field;
}

void SurveyAverage(vtkDataArray *average, int component, const rho_field &density,
                   rho_average_survey &survey) {
  std::vector<double> values(average->GetNumberOfTuples()), tuple(average->GetNumberOfComponents());
  for (size_t i = 0; i < values.size(); i++) {
    average->GetTuple(static_cast<vtkIdType>(i), tuple.data());
    values[i] = component < 0 ? vtkMath::Norm(tuple.data(), static_cast<int>(tuple.size()))
                              : tuple[component];
  }
  rho_survey_average({values.data(), RHO_DOUBLE, 1}, {density.values, density.type, 1},
                     average->GetNumberOfTuples(), &survey);
}

} // namespace

vtkStandardNewMacro(vtkRhoFieldInformation);

vtkRhoFieldInformation::vtkRhoFieldInformation() : Found(std::make_unique<Numbers>()) {}
vtkRhoFieldInformation::~vtkRhoFieldInformation() = default;

void vtkRhoFieldInformation::Choose(int port, const std::string &array) {
  this->Port = port;
  this->Array = array;
}

void vtkRhoFieldInformation::ChooseAverage(const std::string &array, int component) {
  this->Average = array;
  this->Component = component;
}

const rho_average_survey &vtkRhoFieldInformation::SurveyOfAverage() const {
  return this->Found->Average;
}

const rho_field_survey &vtkRhoFieldInformation::Survey() const {
  return this->Found->Survey;
}

const rho_field &vtkRhoFieldInformation::Geometry() const {
  return this->Found->Geometry;
}

void vtkRhoFieldInformation::SurveyOwnPart(vtkAlgorithm *source) {
  auto *data = vtkDataSet::SafeDownCast(source ? source->GetOutputDataObject(this->Port) : nullptr);
  vtkSmartPointer<vtkDataArray> values =
      data ? data->GetPointData()->GetArray(this->Array.c_str()) : nullptr;
  auto *image = values ? vtkImageData::SafeDownCast(data) : nullptr;
  if (data && !values)
    values = data->GetCellData()->GetArray(this->Array.c_str());
  if (values && values->GetNumberOfComponents() == 1 && values->GetNumberOfTuples() > 0) {
    rho_field field = {{values->GetNumberOfTuples(), 1, 1}, {0, values->GetNumberOfTuples() - 1}};
    if (image) {
      const int *whole = source->GetOutputInformation(this->Port)
                             ->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT());
      field = this->Found->Geometry = GeometryOf(image, whole ? whole : image->GetExtent());
    }
    if (!vtkFloatArray::FastDownCast(values) && !vtkDoubleArray::FastDownCast(values)) {
      vtkNew<vtkDoubleArray> copy;
      copy->DeepCopy(values);
      values = copy;
    }
    field.type = values->GetDataType() == VTK_FLOAT ? RHO_FLOAT : RHO_DOUBLE;
    field.values = values->GetVoidPointer(0);
    rho_survey_field(&field, &this->Found->Survey);
    if (vtkDataArray *average =
            image ? image->GetPointData()->GetArray(this->Average.c_str()) : nullptr;
        average && this->Component < average->GetNumberOfComponents())
      SurveyAverage(average, this->Component, field, this->Found->Average);
  }
}

void vtkRhoFieldInformation::CopyFromObject(vtkObject *algorithm) {
  this->SurveyOwnPart(vtkAlgorithm::SafeDownCast(algorithm));
  // Here each rank runs the script, and nobody else adds up their parts.
  if (vtkProcessModule::GetSymmetricMPIMode()) {
    vtkMultiProcessController *ranks = vtkMultiProcessController::GetGlobalController();
    std::vector<Numbers> parts(ranks->GetLocalProcessId() == 0 ? ranks->GetNumberOfProcesses() : 0);
    char *own = reinterpret_cast<char *>(this->Found.get());
    ranks->Gather(own, reinterpret_cast<char *>(parts.data()), sizeof(Numbers), 0);
    for (size_t rank = 1; rank < parts.size(); rank++)
      this->Found->Add(parts[rank]);
    ranks->Broadcast(own, sizeof(Numbers), 0);
  }
}

void vtkRhoFieldInformation::AddInformation(vtkPVInformation *other) {
  if (auto *part = SafeDownCast(other))
    this->Found->Add(*part->Found);
}

// Every member is a number of eight bytes, or unused.
constexpr int WORDS = (sizeof(rho_field_survey) + sizeof(rho_average_survey) + sizeof(rho_field)) /
                      sizeof(vtkTypeInt64);

void vtkRhoFieldInformation::CopyToStream(vtkClientServerStream *stream) {
  stream->Reset();
  *stream << vtkClientServerStream::Reply
          << vtkClientServerStream::InsertArray(
                 reinterpret_cast<const vtkTypeInt64 *>(this->Found.get()), WORDS)
          << vtkClientServerStream::End;
}

void vtkRhoFieldInformation::CopyFromStream(const vtkClientServerStream *stream) {
  stream->GetArgument(0, 0, reinterpret_cast<vtkTypeInt64 *>(this->Found.get()), WORDS);
}

void vtkRhoFieldInformation::CopyParametersToStream(vtkMultiProcessStream &stream) {
  stream << this->Port << this->Array << this->Average << this->Component;
}

void vtkRhoFieldInformation::CopyParametersFromStream(vtkMultiProcessStream &stream) {
  stream >> this->Port >> this->Array >> this->Average >> this->Component;
}
