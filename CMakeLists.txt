# For FetchContent, add_subdirectory, Windows, and packagers who prefer CMake. Cargo does the compiling.
cmake_minimum_required(VERSION 3.16...3.31)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml packaging/contents)
project(hungarian VERSION ${version} LANGUAGES C)

find_program(HUNGARIAN_CARGO cargo
  PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin")
if(NOT HUNGARIAN_CARGO)
  message(FATAL_ERROR "Building libhungarian needs Rust, and cargo was not found")
endif()

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(HUNGARIAN_INSTALL "Install libhungarian along with the project" ${top_level})
set(HUNGARIAN_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(HUNGARIAN_CARGO_PROFILE release CACHE STRING "The cargo profile: release or dev")
set(HUNGARIAN_RUST_TARGET "" CACHE STRING "The Rust target to cross-compile for")

if(MINGW)
  set(format mingw)
elseif(WIN32)
  set(format msvc)
elseif(APPLE)
  set(format mach-o)
else()
  set(format elf)
endif()

# On Windows, Rust's default target often differs from the C compiler's.
set(rust_target "${HUNGARIAN_RUST_TARGET}")
if(WIN32 AND NOT rust_target)
  set(processor "${CMAKE_C_COMPILER_ARCHITECTURE_ID}")
  if(NOT processor)
    set(processor "${CMAKE_SYSTEM_PROCESSOR}")
  endif()
  if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    set(processor i686)
  elseif(processor MATCHES "^(ARM64|arm64|aarch64)$")
    set(processor aarch64)
  else()
    set(processor x86_64)
  endif()
  string(REPLACE mingw gnu rust_target "${processor}-pc-windows-${format}")
endif()

# The C compiler as CMake runs it: with the rest of $CC, the target and the system's root.
set(compiler "${CMAKE_C_COMPILER}${CMAKE_C_COMPILER_ARG1}")
set(compiler_flags "")
foreach(option TARGET EXTERNAL_TOOLCHAIN)
  if(CMAKE_C_COMPILER_${option} AND CMAKE_C_COMPILE_OPTIONS_${option})
    string(APPEND compiler_flags " ${CMAKE_C_COMPILE_OPTIONS_${option}}${CMAKE_C_COMPILER_${option}}")
  endif()
endforeach()
if(CMAKE_SYSROOT)
  string(APPEND compiler_flags " --sysroot=${CMAKE_SYSROOT}")
elseif(APPLE AND IS_DIRECTORY "${CMAKE_OSX_SYSROOT}")
  string(APPEND compiler_flags " -isysroot ${CMAKE_OSX_SYSROOT}")
endif()
string(STRIP "${compiler_flags} ${CMAKE_C_FLAGS}" compiler_flags)

set(cross "")
if(rust_target)
  set(cross "CARGO_BUILD_TARGET=${rust_target}")
  # For MSVC, rustc finds the linker itself.
  if(NOT rust_target MATCHES "msvc$")
    string(MAKE_C_IDENTIFIER "CARGO_TARGET_${rust_target}_LINKER" linker)
    string(TOUPPER "${linker}" linker)
    # Cargo takes a program without arguments.
    set(program "${CMAKE_C_COMPILER}")
    if(CMAKE_HOST_UNIX AND "${CMAKE_C_COMPILER_ARG1}${compiler_flags}${CMAKE_SHARED_LINKER_FLAGS}" MATCHES .)
      set(script "${PROJECT_BINARY_DIR}/script/linker")
      file(WRITE "${script}" "#!/bin/sh\nexec ${compiler} ${compiler_flags} ${CMAKE_SHARED_LINKER_FLAGS} \"$@\"\n")
      file(COPY "${script}" DESTINATION "${PROJECT_BINARY_DIR}" FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
      set(program "${PROJECT_BINARY_DIR}/linker")
    endif()
    list(APPEND cross "${linker}=${program}")
  endif()
endif()

string(REGEX REPLACE "^dev$" debug profile_dir "${HUNGARIAN_CARGO_PROFILE}")
set(cargo_output "${HUNGARIAN_CARGO_TARGET_DIR}/${rust_target}/${profile_dir}")
set(linked "${PROJECT_BINARY_DIR}/linked")
file(STRINGS packaging/contents mc64_libraries REGEX "^mc64 ")
list(TRANSFORM mc64_libraries REPLACE "^mc64 " "")
set(libraries hungarian ${mc64_libraries})

# It always runs, because only cargo knows what is out of date. The profile does not follow the
# build type: nobody who debugs their own program wants the solver slow.
set(run_cargo "${CMAKE_COMMAND}" -E env ${cross} "${HUNGARIAN_CARGO}" build --lib
  --profile "${HUNGARIAN_CARGO_PROFILE}" --target-dir "${HUNGARIAN_CARGO_TARGET_DIR}")

# Each of the two defines the target hungarian_build, which fills ${linked}/lib, and `system_libs`.
include(packaging/hungarian-targets.cmake)
if(WIN32)
  include(packaging/windows.cmake)
else()
  include(packaging/unix.cmake)
endif()

_hungarian_add_targets(GLOBAL
  FORMAT ${format}
  VERSION ${PROJECT_VERSION}
  LIB_DIR "${linked}/lib"
  SHARED_DIR "${linked}/lib"
  SYSTEM_LIBS ${system_libs}
  MC64 ${mc64_libraries}
  INCLUDE "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/bindings/cpp"
    "${PROJECT_SOURCE_DIR}/drop-ins/mc64"
  FORTRAN "${PROJECT_SOURCE_DIR}/bindings/fortran"
  DROP_INS "${PROJECT_SOURCE_DIR}/drop-ins")
add_dependencies(hungarian::hungarian hungarian_build)
add_dependencies(hungarian::static hungarian_build)
foreach(library IN LISTS mc64_libraries)
  string(REPLACE hungarian_ hungarian:: target ${library})
  add_dependencies(${target} hungarian_build)
  add_dependencies(${target}_static hungarian_build)
endforeach()
