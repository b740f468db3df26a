cmake_minimum_required(VERSION 3.20)
project(phasefit VERSION 0.2.0 LANGUAGES CXX)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
if(NOT is_top_level)
  set(SKBUILD OFF) # the wheel being built is the parent project's
endif()

option(PHASEFIT_WERROR "Treat compiler warnings as errors" OFF)
option(PHASEFIT_TESTS "Build the C++ tests" OFF)
set(PHASEFIT_XSIMD_DIR "" CACHE PATH "The folder that holds xsimd.hpp, if it is not found")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_CXX_EXTENSIONS OFF)

add_library(phasefit INTERFACE)
add_library(phasefit::phasefit ALIAS phasefit)
target_compile_features(phasefit INTERFACE cxx_std_17)
target_include_directories(phasefit INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)

include(cmake/Compiler.cmake)
if(SKBUILD)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
endif()
add_subdirectory(cpp)
include(cmake/Install.cmake)

if(PHASEFIT_TESTS)
  enable_testing()
  add_subdirectory(tests/cpp)
endif()
