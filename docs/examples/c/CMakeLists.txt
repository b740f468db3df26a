cmake_minimum_required(VERSION 3.20)
project(examples LANGUAGES C)

find_package(phasefit 0.1 REQUIRED)

foreach(example mg1 drift shape)
  add_executable(${example} ${example}.c)
  target_link_libraries(${example} PRIVATE phasefit::c)
endforeach()
