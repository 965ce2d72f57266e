# The part of CMakeLists.txt for Windows, which may have no shell to run link.sh and install.sh.

set(system_libs kernel32 ntdll userenv ws2_32 dbghelp advapi32 bcrypt)

_hungarian_file_names(hungarian ${format} ${PROJECT_VERSION})
file(MAKE_DIRECTORY "${linked}/lib")
add_custom_target(hungarian_cargo
  COMMAND ${run_cargo}
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different
    "${cargo_output}/${shared}" "${cargo_output}/${import}" "${cargo_output}/${static}" "${linked}/lib"
  BYPRODUCTS "${linked}/lib/${shared}" "${linked}/lib/${import}" "${linked}/lib/${static}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building libhungarian with cargo"
  USES_TERMINAL VERBATIM)
add_custom_target(hungarian_build ALL)

foreach(name IN LISTS mc64_libraries)
  string(TOUPPER ${name} macro)
  foreach(kind SHARED STATIC)
    string(TOLOWER "${name}_${kind}" target)
    add_library(${target} ${kind} drop-ins/mc64/mc64.c)
    target_include_directories(${target} PRIVATE include)
    target_compile_definitions(${target} PRIVATE ${macro})
    # The generator expression keeps Visual Studio from adding a folder for each configuration.
    set_target_properties(${target} PROPERTIES
      OUTPUT_NAME ${name}
      DEBUG_POSTFIX ""
      RUNTIME_OUTPUT_DIRECTORY "$<1:${linked}/lib>"
      ARCHIVE_OUTPUT_DIRECTORY "$<1:${linked}/lib>")
    add_dependencies(${target} hungarian_cargo)
    add_dependencies(hungarian_build ${target})
  endforeach()
  target_link_libraries(${name}_shared PRIVATE "${linked}/lib/${import}")
  set_target_properties(${name}_shared PROPERTIES PREFIX "" WINDOWS_EXPORT_ALL_SYMBOLS ON)
  if(NOT MINGW)
    set_target_properties(${name}_shared PROPERTIES IMPORT_SUFFIX .dll.lib)
  endif()
endforeach()

# A function, so that the templates' variables stay in it.
function(_hungarian_install)
  set(lib "${CMAKE_INSTALL_LIBDIR}")
  set(include "${CMAKE_INSTALL_INCLUDEDIR}")
  foreach(name IN LISTS libraries)
    _hungarian_file_names(${name} ${format} ${PROJECT_VERSION})
    install(PROGRAMS "${linked}/lib/${shared}" DESTINATION "${CMAKE_INSTALL_BINDIR}")
    install(FILES "${linked}/lib/${import}" "${linked}/lib/${static}" DESTINATION "${lib}")
  endforeach()
  file(STRINGS packaging/contents sources REGEX "^source ")
  foreach(line IN LISTS sources)
    string(REGEX MATCH "^source (.+) (.+)$" line "${line}")
    file(GLOB files "${CMAKE_MATCH_1}")
    install(FILES ${files} DESTINATION "${include}/${CMAKE_MATCH_2}")
  endforeach()
  install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/hungarian")

  set(FORMAT ${format})
  set(VERSION ${PROJECT_VERSION})
  set(POINTER_SIZE ${CMAKE_SIZEOF_VOID_P})
  list(JOIN system_libs " " SYSTEM_LIBS)
  list(JOIN mc64_libraries " " MC64)
  file(RELATIVE_PATH SHARED_DIR_FROM_LIBDIR "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_BINDIR}")
  file(RELATIVE_PATH INCLUDEDIR_FROM_LIBDIR "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  install(FILES packaging/hungarian-targets.cmake DESTINATION "${lib}/cmake/hungarian")
  foreach(file hungarian-config.cmake hungarian-config-version.cmake)
    configure_file(packaging/${file}.in package/${file} @ONLY)
    install(FILES "${PROJECT_BINARY_DIR}/package/${file}" DESTINATION "${lib}/cmake/hungarian")
  endforeach()
endfunction()

if(HUNGARIAN_INSTALL)
  include(GNUInstallDirs)
  _hungarian_install()
endif()
