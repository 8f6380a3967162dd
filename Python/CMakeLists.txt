# The Python package, as pip builds it: both libraries, and their declarations for ctypes.
find_package(Python REQUIRED COMPONENTS Interpreter)
file(GLOB headers ${PROJECT_SOURCE_DIR}/*/include/rho/*.h)
add_custom_command(OUTPUT _c.py DEPENDS generate_c_api.py ${headers}
  COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/generate_c_api.py _c.py)
add_custom_target(c_api ALL DEPENDS _c.py)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/_c.py DESTINATION rho)
foreach(library rho rho_readers)
  # A wheel holds no links, so the names have no version.
  set_property(TARGET ${library} PROPERTY VERSION)
  set_property(TARGET ${library} PROPERTY SOVERSION)
  set_property(TARGET ${library} PROPERTY INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${library} LIBRARY DESTINATION rho)
endforeach()
