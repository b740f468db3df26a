cmake_minimum_required(VERSION 3.20)
project(mg1 LANGUAGES CXX)

find_package(phasefit 0.1 REQUIRED)

add_executable(mg1 mg1.cpp)
target_link_libraries(mg1 PRIVATE phasefit::phasefit)
