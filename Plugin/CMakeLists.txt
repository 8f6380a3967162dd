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

file(READ rho_paraview.py python_source)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS rho_paraview.py)
configure_file(PythonModule.cxx.in PythonModule.cxx @ONLY)

option(RHO_USE_QT "Add the panels, icons and help pages to the GUI" ${PARAVIEW_USE_QT})
if(RHO_USE_QT)
  paraview_plugin_add_auto_start(CLASS_NAME FirstPicture STARTUP Start SHUTDOWN Stop
    INTERFACES start_interfaces SOURCES start_sources)
  set(gui
    UI_INTERFACES PanelWidgets ${start_interfaces}
    UI_RESOURCES icons/icons.qrc
    SOURCES ${start_sources} BandwidthWidget.cxx BoundsBoxWidget.cxx CenterWidget.cxx
      EnsemblePanel.cxx EnsembleViews.cxx FirstPicture.cxx KeptLengths.cxx KeptLook.cxx NewPanel.cxx
      PanelData.cxx PanelWidgets.cxx RadialTreeView.cxx RadialTreeWidget.cxx RowsWidget.cxx
      SettingWidgets.cxx ViewButtonWidget.cxx)
else()
  set(gui XML_DOCUMENTATION OFF)
endif()

paraview_add_plugin(Rho ${gui}
  VERSION ${PROJECT_VERSION}
  MODULES Rho::Filters Rho::Views
  MODULE_FILES ${PROJECT_SOURCE_DIR}/Filters/vtk.module ${PROJECT_SOURCE_DIR}/Views/vtk.module
  SOURCES ${CMAKE_CURRENT_BINARY_DIR}/PythonModule.cxx
  SERVER_MANAGER_XML ${proxies})
set_target_properties(Rho PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
if(RHO_USE_QT)
  # ParaView's generated headers have no guards.
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/RhoPlugin.cxx
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(Rho PRIVATE . ../Filters ../Views)
  target_link_libraries(Rho PRIVATE rho::rho ParaView::pqApplicationComponents ParaView::RemotingViews)
endif()
