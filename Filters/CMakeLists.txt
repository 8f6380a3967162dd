vtk_module_add_module(Rho::Filters FORCE_STATIC
  CLASSES
    vtkRhoAlgorithm vtkRhoEnsembleAlgorithm vtkRhoGridAlgorithm vtkRhoMembersAlgorithm
    vtkRhoContourBoxplot vtkRhoEnsembleMembers vtkRhoEnsembleProbability
    vtkRhoEnsembleClusters vtkRhoSurfaceDensity vtkRhoSyntheticEnsemble
    vtkRhoPoissonAlgorithm vtkRhoPoissonDiskFill vtkRhoPoissonDiskSource vtkRhoPoissonDiskSurface
    vtkRhoPoissonDiskThin vtkRhoPeriodogram
    vtkRhoCompareDensities vtkRhoFieldWriter vtkRhoFindCenter vtkRhoLensingMaps vtkRhoPowerSpectrum
    vtkRhoLocalDensity vtkRhoNFWHalo vtkRhoParticleDensity vtkRhoSnapshotReader vtkRhoVoronoiCells
  SOURCES
    Arrays.cxx Blocks.cxx Call.cxx Declarations.cxx Downstream.cxx FaceInput.cxx ImageInput.cxx
    Outputs.cxx ParticleInput.cxx ParticleProperties.cxx PipelineKeys.cxx Settings.cxx
    SnapshotOutput.cxx SnapshotSeries.cxx SnapshotSource.cxx StreamedInput.cxx SurfaceInput.cxx
    SizingInput.cxx TimeLoop.cxx Triangles.cxx Units.cxx
    BoxplotDrawing.cxx FieldInput.cxx MemberSlices.cxx MemberTracks.cxx TreeOutputs.cxx)
vtk_module_link(Rho::Filters PRIVATE rho::rho rho::rho_readers)
if(RHO_USE_MPI AND TARGET VTK::ParallelMPI)
  vtk_module_definitions(Rho::Filters PRIVATE RHO_USE_MPI)
  vtk_module_link(Rho::Filters PRIVATE VTK::mpi)
endif()
# Nearly all the time to compile a shim goes on VTK's headers.
vtk_module_set_properties(Rho::Filters UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 10)
