# Builds one of the folders here, whose name .ci/ros.py fills in. These packages have no wheels, so
# the folders repeat the published fields of the few types that the node uses.
cmake_minimum_required(VERSION 3.20)
project(PACKAGE)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(nav_msgs REQUIRED)

file(GLOB definitions RELATIVE ${CMAKE_SOURCE_DIR} msg/*.msg action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${definitions} DEPENDENCIES nav_msgs)
ament_package()
