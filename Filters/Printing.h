// For the filters' PrintSelf().
#ifndef RHO_FILTERS_PRINTING_H
#define RHO_FILTERS_PRINTING_H

#include <vtkIndent.h>

#include <string>
#include <type_traits>

namespace rho {

// A line with a number or a text, or with all the items of a list.
template <typename Value>
void PrintProperty(ostream &os, vtkIndent indent, const char *name, const Value &value) {
  os << indent << name << ':';
  if constexpr (std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>)
    os << ' ' << value;
  else
    for (const auto &item : value)
      os << ' ' << item;
  os << '\n';
}

} // namespace rho

#define RHO_PRINT(member) rho::PrintProperty(os, indent, #member, this->member)

#endif
