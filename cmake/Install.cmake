# librho with its headers, CMake package and pkg-config file, and the .deb. All of it is relocatable.
include(CMakePackageConfigHelpers)
install(TARGETS rho rho_readers EXPORT Rho LIBRARY)
if(NOT RHO_USE_MPI)
  set(without_mpi PATTERN mpi.h EXCLUDE)
endif()
install(DIRECTORY Kernels/include/rho Readers/include/rho TYPE INCLUDE ${without_mpi})
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Rho)
install(EXPORT Rho NAMESPACE rho:: FILE RhoConfig.cmake DESTINATION ${package})
write_basic_package_version_file(RhoConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/RhoConfigVersion.cmake DESTINATION ${package})
file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/rho.pc.in rho.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/rho.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES CHANGELOG.md CITATION.cff CONTRIBUTING.md LICENSE README.md TYPE DOC)
install(DIRECTORY docs Examples TYPE DOC PATTERN __pycache__ EXCLUDE)

# ParaView loads what it finds in the folder "plugins" beside its programs.
if(RHO_USE_PARAVIEW)
  file(RELATIVE_PATH to_plugin ${CMAKE_INSTALL_FULL_BINDIR}/plugins
    ${CMAKE_INSTALL_FULL_LIBDIR}/${PARAVIEW_PLUGIN_SUBDIR}/Rho)
  # ParaView's macros install the static parts that are already inside the plugin.
  install(CODE "file(GLOB_RECURSE parts \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_LIBDIR}/libvtkRho*.a\")
    file(REMOVE \${parts})")
  file(CREATE_LINK ${to_plugin} ${PROJECT_BINARY_DIR}/Rho.link SYMBOLIC)
  install(FILES ${PROJECT_BINARY_DIR}/Rho.link DESTINATION ${CMAKE_INSTALL_BINDIR}/plugins RENAME Rho)

  set(tools ${CMAKE_INSTALL_DATADIR}/rho)
  file(RELATIVE_PATH to_tools ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/rho)
  configure_file(cmake/rho.sh.in rho.sh @ONLY)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/rho.sh TYPE BIN RENAME rho)
  install(PROGRAMS Tools/commands.sh DESTINATION ${tools})
  install(FILES Tools/demo.py Tools/density.py Tools/density_job.py Tools/image_files.py
    Tools/particle_files.py DESTINATION ${tools})
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME paraview-rho)
set(CPACK_PACKAGE_CONTACT "The Rho contributors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3-paraview, python3-numpy, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "xvfb, xauth, libgl1-mesa-dri") # for pictures without a display
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
