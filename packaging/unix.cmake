# The part of CMakeLists.txt for Unix. It runs the scripts that `make` and `make install` do.

get_filename_component(rust_bin "${HUNGARIAN_CARGO}" DIRECTORY)
find_program(HUNGARIAN_RUSTC rustc HINTS "${rust_bin}")
set(tools "CC=${compiler}" "CFLAGS=${compiler_flags}" "LDFLAGS=${CMAKE_SHARED_LINKER_FLAGS}"
  "AR=${CMAKE_AR}" "OBJCOPY=${CMAKE_OBJCOPY}" "INSTALL_NAME_TOOL=${CMAKE_INSTALL_NAME_TOOL}"
  "RUSTC=${HUNGARIAN_RUSTC}")

set(products "")
foreach(name IN LISTS libraries)
  _hungarian_file_names(${name} ${format} ${PROJECT_VERSION})
  list(APPEND products "${linked}/lib/${shared}" "${linked}/lib/${static}")
endforeach()

add_custom_target(hungarian_build ALL
  COMMAND ${run_cargo}
  COMMAND "${CMAKE_COMMAND}" -E env ${cross} ${tools} sh packaging/link.sh "${cargo_output}" "${linked}"
  BYPRODUCTS ${products}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libhungarian with cargo"
  USES_TERMINAL VERBATIM)

# The exact list is known only after the build. These cover it wherever they exist.
set(system_libs -pthread ${CMAKE_DL_LIBS} m)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  list(APPEND system_libs rt util)
endif()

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
