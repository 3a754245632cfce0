# intentd under a joystick, and both behind Nav2's collision monitor. For Jazzy and later; see docs/ros2.md.
# This has not been run. Prove it with nobody on the robot.
#
#   intentd_vel ┐
#               ├→ twist_mux → cmd_vel_raw → collision_monitor → cmd_vel
#   joy_vel     ┘

twist_mux:
  ros__parameters:
    use_stamped: true
    topics:
      # The bridge publishes zeros while it stands, so it must have the lowest priority.
      intentd:
        topic: intentd_vel
        timeout: 0.25
        priority: 10
      # As long as the longest move, so that what the joystick interrupted does not go on when it is let go.
      joystick:
        topic: joy_vel
        timeout: 10.0
        priority: 100

collision_monitor:
  ros__parameters:
    enable_stamped_cmd_vel: true
    cmd_vel_in_topic: cmd_vel_raw
    cmd_vel_out_topic: cmd_vel
    base_frame_id: base_link
    odom_frame_id: odom
    source_timeout: 0.5
    polygons: [Body]
    # Slows to a halt before anything would enter the circle. Unlike a stop zone, it lets the rider turn and back away.
    Body:
      type: circle
      # In metres: the whole chair and the rider's feet, and a margin.
      radius: 0.8
      action_type: approach
      time_before_collision: 2.0
      simulation_time_step: 0.1
      min_points: 3
    observation_sources: [lidar]
    lidar:
      type: scan
      topic: scan

lifecycle_manager:
  ros__parameters:
    autostart: true
    node_names: [collision_monitor]
