# For FetchContent, add_subdirectory, and packagers who prefer CMake. Cargo does the compiling.
cmake_minimum_required(VERSION 3.16...3.31)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS Cargo.toml)
project(hungarian VERSION ${version} LANGUAGES C)

if(WIN32)
  message(FATAL_ERROR "On Windows, run `cargo build --release` and link its output; see docs/install.md")
endif()
find_program(HUNGARIAN_CARGO cargo PATHS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT HUNGARIAN_CARGO)
  message(FATAL_ERROR "Building libhungarian needs Rust, and cargo was not found")
endif()
get_filename_component(rust_bin "${HUNGARIAN_CARGO}" DIRECTORY)
find_program(HUNGARIAN_RUSTC rustc HINTS "${rust_bin}")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(HUNGARIAN_INSTALL "Install libhungarian along with the project" ${top_level})
set(HUNGARIAN_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(HUNGARIAN_CARGO_PROFILE release CACHE STRING "The cargo profile: release or dev")
set(HUNGARIAN_RUST_TARGET "" CACHE STRING "The Rust target to cross-compile for")

string(REGEX REPLACE "^dev$" debug profile_dir "${HUNGARIAN_CARGO_PROFILE}")
set(cargo_output "${HUNGARIAN_CARGO_TARGET_DIR}/${HUNGARIAN_RUST_TARGET}/${profile_dir}")
set(linked "${PROJECT_BINARY_DIR}/linked")
set(static "${linked}/lib/libhungarian.a")
if(APPLE)
  set(shared "${linked}/lib/libhungarian.${PROJECT_VERSION_MAJOR}.dylib")
else()
  set(shared "${linked}/lib/libhungarian.so.${PROJECT_VERSION}")
endif()

set(tools "CC=${CMAKE_C_COMPILER}" "AR=${CMAKE_AR}" "OBJCOPY=${CMAKE_OBJCOPY}" "RUSTC=${HUNGARIAN_RUSTC}")
set(cross "")
if(HUNGARIAN_RUST_TARGET)
  string(MAKE_C_IDENTIFIER "CARGO_TARGET_${HUNGARIAN_RUST_TARGET}_LINKER" linker)
  string(TOUPPER "${linker}" linker)
  set(cross "CARGO_BUILD_TARGET=${HUNGARIAN_RUST_TARGET}" "${linker}=${CMAKE_C_COMPILER}")
endif()

# It always runs, because only cargo knows what is out of date. The profile does not follow the
# build type: nobody who debugs their own program wants the solver slow.
add_custom_target(hungarian_build ALL
  COMMAND "${CMAKE_COMMAND}" -E env ${cross}
    "${HUNGARIAN_CARGO}" build --lib --profile "${HUNGARIAN_CARGO_PROFILE}"
    --target-dir "${HUNGARIAN_CARGO_TARGET_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E env ${cross} ${tools}
    sh packaging/link.sh "${cargo_output}" "${linked}"
  BYPRODUCTS "${shared}" "${static}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libhungarian with cargo"
  USES_TERMINAL VERBATIM)

# The exact list is known only after the build. These cover it wherever they exist.
set(system_libs -pthread ${CMAKE_DL_LIBS} m)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  list(APPEND system_libs rt util)
endif()

include(packaging/hungarian-targets.cmake)
_hungarian_add_targets(GLOBAL
  SHARED "${shared}"
  STATIC "${static}"
  SYSTEM_LIBS ${system_libs}
  INCLUDE "${PROJECT_SOURCE_DIR}/include" "${PROJECT_SOURCE_DIR}/bindings/cpp"
  FORTRAN "${PROJECT_SOURCE_DIR}/bindings/fortran")
add_dependencies(hungarian::hungarian hungarian_build)
add_dependencies(hungarian::static hungarian_build)

if(HUNGARIAN_INSTALL)
  include(GNUInstallDirs)
  install(CODE "
    get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
    execute_process(
      COMMAND \"${CMAKE_COMMAND}\" -E env \"PREFIX=\${prefix}\"
        \"LIBDIR=${CMAKE_INSTALL_LIBDIR}\" \"INCLUDEDIR=${CMAKE_INSTALL_INCLUDEDIR}\"
        sh \"${PROJECT_SOURCE_DIR}/packaging/install.sh\" install \"${linked}\"
      RESULT_VARIABLE failed)
    if(failed)
      message(FATAL_ERROR \"libhungarian was not installed\")
    endif()")
endif()
