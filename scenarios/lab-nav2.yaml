# The parts of a Nav2 parameter file that describe a robot, for --nav2-params.
global_costmap:
  global_costmap:
    ros__parameters:
      robot_radius: 0.18
      footprint_padding: 0.02
      inflation_layer:
        plugin: "nav2_costmap_2d::InflationLayer"
        inflation_radius: 0.5

controller_server:
  ros__parameters:
    controller_plugins: ["FollowPath"]
    FollowPath:
      plugin: "dwb_core::DWBLocalPlanner"
      min_vel_x: 0.0
      max_vel_x: 0.6
      max_vel_theta: 1.5
      acc_lim_x: 1.0
      decel_lim_x: -1.0

velocity_smoother:
  ros__parameters:
    max_velocity: [0.5, 0.0, 1.5]
