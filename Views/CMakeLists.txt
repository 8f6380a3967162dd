vtk_module_add_module(Rho::Views FORCE_STATIC
  CLASSES vtkRhoFieldInformation vtkRhoLogVolumeRepresentation vtkRhoPicture
    vtkSMRhoSizeDomain vtkSMRhoStateVersionDomain
  SOURCES AverageColors.cxx Camera.cxx ColorScale.cxx ForecastChart.cxx Look.cxx UnitLabels.cxx)
vtk_module_link(Rho::Views PRIVATE rho::rho)
vtk_module_set_properties(Rho::Views UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
