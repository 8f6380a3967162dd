// For the filters' PrintSelf().
#ifndef RHO_FILTERS_PRINTING_H
#define RHO_FILTERS_PRINTING_H

#include <vtkIndent.h>

#include <type_traits>

namespace rho {

// A line with a number, or with all the items of a list.
template <typename Value>
void PrintProperty(ostream &os, vtkIndent indent, const char *name, const Value &value) {
  os << indent << name << ':';
  if constexpr (std::is_arithmetic_v<Value>)
    os << ' ' << value;
  else
    for (const auto &item : value)
      os << ' ' << item;
  os << '\n';
}

} // namespace rho

#define RHO_PRINT(member) rho::PrintProperty(os, indent, #member, this->member)

#endif
