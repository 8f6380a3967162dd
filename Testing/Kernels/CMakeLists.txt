find_package(cmocka REQUIRED)
add_library(kernel_jobs STATIC jobs.c)
target_link_libraries(kernel_jobs PUBLIC rho_checked cmocka)
add_library(kernel_suite OBJECT
  main.c test_deposits.c test_failures.c test_large_jobs.c test_memory.c test_particles.c
  test_poisson.c test_streams.c test_surfaces.c test_tasks.c)
target_link_libraries(kernel_suite PUBLIC kernel_jobs)

set(environment OMP_WAIT_POLICY=passive OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)
function(rho_add_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77
    ENVIRONMENT "${environment}")
endfunction()

add_executable(kernel_tests)
target_link_libraries(kernel_tests PRIVATE kernel_suite rho_device)
foreach(back_end portable avx2 avx512 cuda)
  rho_add_test(kernels_${back_end} kernel_tests ${back_end})
endforeach()
set_tests_properties(kernels_cuda PROPERTIES LABELS gpu)

# So that the lint sees it. Its test compiles it against the headers of 1.1.
add_library(program_of_1_1 OBJECT program_of_1_1.c)
target_link_libraries(program_of_1_1 PRIVATE rho::rho_readers)

if(RHO_USE_MPI)
  add_executable(rank_tests test_ranks.c)
  target_link_libraries(rank_tests PRIVATE kernel_jobs rho_device)
  rho_add_test(kernels_on_ranks ${MPIEXEC_EXECUTABLE} -n 3 $<TARGET_FILE:rank_tests>)
  rho_add_test(messages_on_ranks ${MPIEXEC_EXECUTABLE} -n 7 $<TARGET_FILE:rank_tests> *message*)
  foreach(binding OMP_PROC_BIND=true OMP_PLACES=cores)
    rho_add_test(threads_with_${binding} ${CMAKE_COMMAND} -E env --unset=OMP_NUM_THREADS ${binding}
      ${MPIEXEC_EXECUTABLE} -n 1 --bind-to none $<TARGET_FILE:rank_tests> binding*)
  endforeach()
endif()

# The device's own sources, compiled as C++. The stand-in's fibres and guard pages do the job of a
# sanitizer, and confuse one.
if(NOT CMAKE_C_FLAGS MATCHES sanitize)
  set_source_files_properties(${RHO_DEVICE_SOURCES} PROPERTIES LANGUAGE CXX COMPILE_OPTIONS "-xc++")
  add_library(stand_in OBJECT ${RHO_DEVICE_SOURCES}
    ../StandIn/devices.cxx ../StandIn/memory.cxx ../StandIn/threads.cxx)
  target_include_directories(stand_in PUBLIC ../StandIn)
  target_compile_options(stand_in PRIVATE -ffp-contract=off -fno-strict-aliasing)
  target_link_libraries(stand_in PUBLIC rho_inside ${CMAKE_DL_LIBS})
  add_executable(stand_in_tests)
  target_link_libraries(stand_in_tests PRIVATE kernel_suite stand_in)
  rho_add_test(kernels_on_stand_in stand_in_tests cuda)
  add_executable(device_tests test_device.c)
  # It has the driver's name, and so a folder where no other program looks.
  add_library(stand_in_driver SHARED ../StandIn/driver.c)
  set_target_properties(stand_in_driver PROPERTIES OUTPUT_NAME cuda SOVERSION 1
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/driver)
  target_link_libraries(device_tests PRIVATE kernel_jobs stand_in stand_in_driver)
  target_link_options(device_tests PRIVATE LINKER:--no-as-needed)
  rho_add_test(device_choice device_tests)
  foreach(case slower wrong busy)
    rho_add_test(device_that_is_${case} device_tests ${case})
  endforeach()

  add_library(offload_jobs OBJECT offload_jobs.c)
  target_link_libraries(offload_jobs PUBLIC stand_in)
  target_include_directories(offload_jobs PUBLIC .)
  add_executable(offload_tests test_offload.c)
  target_link_libraries(offload_tests PRIVATE offload_jobs kernel_jobs stand_in)
  rho_add_test(offload_budgets offload_tests)
  set_tests_properties(offload_budgets PROPERTIES LABELS offload)
  # The benchmark times the library as it is shipped, without assertions.
  add_executable(offload ../Benchmarks/offload.c ${RHO_OBJECTS})
  target_link_libraries(offload PRIVATE offload_jobs stand_in)

  # For the test of the report that ./rho gpu writes.
  add_library(rho_on_stand_in SHARED ${RHO_OBJECTS})
  target_link_libraries(rho_on_stand_in PRIVATE stand_in)

  if(RHO_USE_MPI)
    add_executable(rank_tests_on_stand_in test_ranks.c)
    target_link_libraries(rank_tests_on_stand_in PRIVATE kernel_jobs stand_in)
    rho_add_test(stand_in_on_ranks
      ${MPIEXEC_EXECUTABLE} -n 3 $<TARGET_FILE:rank_tests_on_stand_in> long_messages* cuda)
  endif()
endif()
