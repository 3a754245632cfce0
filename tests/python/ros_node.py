"""A real ROS 2 node that prints the velocities on /cmd_vel: `ros_node.py TYPE [best-effort]`."""

import json
import sys
import time

import rclpy
from geometry_msgs import msg
from rclpy.qos import qos_profile_sensor_data


def show(message):
    twist, header = getattr(message, "twist", message), getattr(message, "header", None)
    row = {"at": time.monotonic(), "speeds": [twist.linear.x, twist.angular.z]}
    row["others"] = [twist.linear.y, twist.linear.z, twist.angular.x, twist.angular.y]
    if header:
        stamp = header.stamp.sec + header.stamp.nanosec / 1e9
        row |= {"frame": header.frame_id, "stamp": stamp, "age": time.time() - stamp}
    print(json.dumps(row), flush=True)


rclpy.init()
node = rclpy.create_node("base")
node.create_subscription(getattr(msg, sys.argv[1]), "/cmd_vel", show, qos_profile_sensor_data if sys.argv[2:] else 10)
rclpy.spin(node)
