# A proxy file names the properties that it shares with others as @FileName@ of xml/shared.
file(GLOB shared_parts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/xml/shared/*.xml)
foreach(part IN LISTS shared_parts)
  get_filename_component(name ${part} NAME_WE)
  file(READ ${part} ${name})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${part})
endforeach()
file(GLOB proxy_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/xml ${PROJECT_SOURCE_DIR}/xml/*.xml)
foreach(name IN LISTS proxy_files)
  configure_file(${PROJECT_SOURCE_DIR}/xml/${name} xml/${name} @ONLY)
  list(APPEND proxies ${CMAKE_CURRENT_BINARY_DIR}/xml/${name})
endforeach()

paraview_add_plugin(Rho
  VERSION ${PROJECT_VERSION}
  MODULES Rho::Filters
  MODULE_FILES ${PROJECT_SOURCE_DIR}/Filters/vtk.module
  SERVER_MANAGER_XML ${proxies})
