# Defines the same targets for find_package as for add_subdirectory.
function(_hungarian_add_targets)
  cmake_parse_arguments(PARSE_ARGV 0 arg "GLOBAL" "SHARED;STATIC;FORTRAN" "SYSTEM_LIBS;INCLUDE")
  set(scope "")
  if(arg_GLOBAL)
    set(scope GLOBAL)
  endif()

  if(NOT TARGET hungarian::hungarian)
    add_library(hungarian::hungarian SHARED IMPORTED ${scope})
    set_target_properties(hungarian::hungarian PROPERTIES
      IMPORTED_LOCATION "${arg_SHARED}"
      INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE}")
    get_filename_component(name "${arg_SHARED}" NAME)
    if(name MATCHES "^libhungarian\\.so\\.[0-9]+")
      set_target_properties(hungarian::hungarian PROPERTIES IMPORTED_SONAME "${CMAKE_MATCH_0}")
    else()
      set_target_properties(hungarian::hungarian PROPERTIES IMPORTED_SONAME "@rpath/${name}")
    endif()

    add_library(hungarian::static STATIC IMPORTED ${scope})
    set_target_properties(hungarian::static PROPERTIES
      IMPORTED_LOCATION "${arg_STATIC}"
      INTERFACE_INCLUDE_DIRECTORIES "${arg_INCLUDE}"
      INTERFACE_LINK_LIBRARIES "${arg_SYSTEM_LIBS}")
  endif()

  # A module file suits only the compiler that wrote it, so the user's own builds this.
  if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET hungarian_fortran)
    set(modules "${CMAKE_CURRENT_BINARY_DIR}/hungarian_modules")
    file(MAKE_DIRECTORY "${modules}")
    add_library(hungarian_fortran STATIC EXCLUDE_FROM_ALL "${arg_FORTRAN}/hungarian.F90")
    set_target_properties(hungarian_fortran PROPERTIES
      Fortran_MODULE_DIRECTORY "${modules}"
      POSITION_INDEPENDENT_CODE ON)
    target_include_directories(hungarian_fortran PUBLIC "${modules}")
    target_link_libraries(hungarian_fortran PUBLIC hungarian::static)
    add_library(hungarian::fortran ALIAS hungarian_fortran)
  endif()
endfunction()
