find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Qhull QUIET)
if(NOT Qhull_FOUND)
  message(FATAL_ERROR "Rho needs Qhull, and for snapshots in HDF5 that library. Qhull was not "
    "found. On Debian and its relatives:\n  sudo apt install libqhull-dev libhdf5-dev")
endif()

# A file that defines a RHO_VARIANT is vector code, and is compiled once for each instruction set.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/cuda/absent.c)
foreach(source IN LISTS sources)
  file(STRINGS ${source} variants REGEX "^[a-z].* RHO_VARIANT\\(")
  if(variants)
    list(APPEND vector_sources ${source})
  else()
    list(APPEND plain_sources ${source})
  endif()
endforeach()

# All that code which sees the library's inside needs.
add_library(rho_inside INTERFACE)
target_include_directories(rho_inside INTERFACE . include)
target_compile_definitions(rho_inside INTERFACE _GNU_SOURCE)
# Fused operations are written out where they are wanted, so that all variants break ties alike.
target_compile_options(rho_inside INTERFACE
  "$<$<COMPILE_LANGUAGE:C>:-ffp-contract=off;-fno-math-errno;-fno-trapping-math>")
target_link_libraries(rho_inside INTERFACE OpenMP::OpenMP_C Qhull::qhull_r m)
if(RHO_USE_MPI)
  target_compile_definitions(rho_inside INTERFACE RHO_USE_MPI)
  target_link_libraries(rho_inside INTERFACE MPI::MPI_C)
endif()

set(instruction_sets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
  set(avx2_flags -mavx2 -mfma -mbmi -mpopcnt)
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512dq -mavx512vl -mavx512bw)
  target_compile_definitions(rho_inside INTERFACE RHO_X86_VARIANTS)
endif()

# Compiles all but the device's code, and lists the objects in the variable `name`.
function(rho_add_objects name)
  add_library(${name}_plain OBJECT ${plain_sources})
  foreach(isa IN LISTS instruction_sets)
    add_library(${name}_${isa} OBJECT ${vector_sources})
    target_compile_definitions(${name}_${isa} PRIVATE RHO_ISA_SUFFIX=${isa})
    target_compile_options(${name}_${isa} PRIVATE ${${isa}_flags})
  endforeach()
  foreach(part plain ${instruction_sets})
    target_link_libraries(${name}_${part} PRIVATE rho_inside)
    target_compile_definitions(${name}_${part} PRIVATE ${ARGN})
    list(APPEND ${name} $<TARGET_OBJECTS:${name}_${part}>)
  endforeach()
  set(${name} ${${name}} PARENT_SCOPE)
endfunction()

rho_add_objects(objects $<$<BOOL:${RHO_ASSERTIONS}>:RHO_ASSERTIONS>)

# The kernel tests always have assertions, and link a stand-in for the device too.
if(RHO_BUILD_TESTS)
  set(checked_objects ${objects})
  if(NOT RHO_ASSERTIONS)
    unset(checked_objects)
    rho_add_objects(checked_objects RHO_ASSERTIONS)
  endif()
  add_library(rho_checked STATIC ${checked_objects})
  target_link_libraries(rho_checked PUBLIC rho_inside)
endif()

file(GLOB_RECURSE device_sources CONFIGURE_DEPENDS *.cu)
set(RHO_DEVICE_SOURCES ${device_sources} PARENT_SCOPE)
set(RHO_OBJECTS ${objects} PARENT_SCOPE)
if(RHO_USE_CUDA)
  add_library(rho_device OBJECT ${device_sources})
  # Unfused arithmetic gives the processor's points.
  target_compile_options(rho_device PRIVATE --fmad=false -Xptxas=--warn-on-spills
    -Xcompiler=-Wall,-fvisibility=hidden
    $<$<BOOL:${RHO_WARNINGS_AS_ERRORS}>:-Werror=all-warnings>)
  find_package(CUDAToolkit REQUIRED)
  target_link_libraries(rho_device PUBLIC CUDA::cudart_static ${CMAKE_DL_LIBS})
  if(RHO_BUILD_TESTS) # A test reads each kernel's needs from what the compiler leaves there.
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/cubins)
    target_compile_options(rho_device PRIVATE --keep --keep-dir=${PROJECT_BINARY_DIR}/cubins)
  endif()
else()
  add_library(rho_device OBJECT cuda/absent.c)
endif()
target_link_libraries(rho_device PRIVATE rho_inside)

add_library(rho SHARED ${objects})
add_library(rho::rho ALIAS rho)
target_link_libraries(rho PRIVATE rho_inside rho_device)
target_link_options(rho PRIVATE LINKER:--exclude-libs,ALL)
target_include_directories(rho PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(rho PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${RHO_SOVERSION})
