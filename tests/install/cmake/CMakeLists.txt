# A user's project, which takes the library in the given WAY.
cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES ${LANGUAGES})

if(WAY STREQUAL "find_package")
  find_package(hungarian ${VERSION} REQUIRED)
  # Several parts of one project may each look for it.
  find_package(hungarian REQUIRED)
elseif(WAY STREQUAL "add_subdirectory")
  add_subdirectory("${SOURCE}" hungarian EXCLUDE_FROM_ALL)
else()
  include(FetchContent)
  FetchContent_Declare(hungarian GIT_REPOSITORY "${SOURCE}" GIT_TAG "${TAG}")
  FetchContent_MakeAvailable(hungarian)
endif()

# Windows finds a DLL beside the program.
function(add_program name source)
  add_executable(${name} "${source}")
  target_link_libraries(${name} PRIVATE ${ARGN})
  if(WIN32 AND NOT ARGN MATCHES "static|lapjv")
    add_custom_command(TARGET ${name} POST_BUILD COMMAND_EXPAND_LISTS
      COMMAND "${CMAKE_COMMAND}" -E copy $<TARGET_RUNTIME_DLLS:${name}> $<TARGET_FILE_DIR:${name}>)
  endif()
endfunction()

# A test program, which only the target `group` builds.
function(add_test_program group name source)
  add_program(${name} "${source}" ${ARGN})
  set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL ON)
  add_dependencies(${group} ${name})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

if(SUPERLU)
  foreach(library mc64 mc64_static)
    add_program(superlu_${library} "${SUPERLU}" hungarian::${library} superlu m)
    set_target_properties(superlu_${library} PROPERTIES LINKER_LANGUAGE C)
  endforeach()
  return()
endif()

set(CMAKE_CXX_STANDARD 17)
add_program(c_shared main.c hungarian::hungarian)
add_program(c_static main.c hungarian::static)
if(CMAKE_CXX_COMPILER_LOADED)
  add_program(cpp_shared main.cpp hungarian::hungarian)
endif()
if(CMAKE_Fortran_COMPILER_LOADED)
  add_program(fortran_static main.f90 hungarian::fortran)
endif()

if(TESTS)
  enable_testing()
  add_custom_target(drop_ins)
  set(callers "$ENV{CHECKOUT}/tests/install/drop-ins")
  add_test_program(drop_ins pasted "${callers}/pasted.cpp" hungarian::hungarian_algorithm
    hungarian::lapjv hungarian::lap hungarian::stachniss hungarian::scipy)
  foreach(library mc64 mc64_static mc64_ilp64 mc64_ilp64_static)
    add_test_program(drop_ins ${library} "${callers}/mc64.c" hungarian::${library} m)
  endforeach()

  add_test_program(drop_ins mc64_superlu64 "${callers}/mc64_widths.c" hungarian::mc64_superlu64 m)
  target_compile_definitions(mc64_superlu64 PRIVATE
    INDEX=int64_t SCALAR=int64_t PERM=int32_t CONTROLS=mc64id_ PERMUTE=mc64ad_)

  add_custom_target(cpp_tests)
  file(GLOB sources "$ENV{CHECKOUT}/bindings/cpp/tests/*.cpp")
  # It has a sparse matrix with 64-bit indices, which Eigen itself cannot fill on 32 bits.
  if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    list(FILTER sources EXCLUDE REGEX "/eigen\\.cpp$")
  endif()
  find_path(EIGEN Eigen/Core PATHS /usr/include/eigen3 REQUIRED)
  foreach(source IN LISTS sources)
    get_filename_component(name "${source}" NAME_WE)
    add_test_program(cpp_tests cpp_${name} "${source}" hungarian::hungarian)
    target_include_directories(cpp_${name} SYSTEM PRIVATE "${EIGEN}")
  endforeach()
endif()
