# A user's project, in C++ alone.
cmake_minimum_required(VERSION 3.10)
project(user CXX)
set(WANTED 0.3 CACHE STRING "The version of libwrs to ask for")
find_package(wrs ${WANTED} REQUIRED)
add_executable(user user.cpp)
target_link_libraries(user PRIVATE wrs::wrs)
